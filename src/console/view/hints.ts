/** The footer and the help, worked out from the key table. */
import { FIXED } from '../../config/key-table.js';
import { titleOf } from '../../devices/index.js';
import { type KeyContext, liveKeys } from '../keys/key-context.js';
import { dialogHints } from '../keys/dialogs.js';
import { whyNot } from '../keys/panel-keys.js';
import { checkHints } from './check-card.js';
import type { Hint, Scene } from './view.js';

export const ESTOP_HINT: Hint = { keys: 'SPACE', text: 'e-stop' };

export const QUIT_HINT: Hint = { keys: '^C', text: 'quit' };

interface Labelled {
  readonly keys: readonly string[];
  readonly label?: string | undefined;
}

/** Four or more digits that count up from 1 become one range, such as "1-6". */
function ranged(keys: readonly string[]): readonly string[] {
  const digits = keys.filter((key) => /^\d$/.test(key));
  const counts = digits.length >= 4 && digits.every((_, index) => keys[index] === String(index + 1));
  return counts ? [`1-${digits.length}`, ...keys.slice(digits.length)] : keys;
}

/** Neighbours with the same label share a hint: "j/k part", "wasd drive". */
export function merged(bindings: readonly Labelled[]): Hint[] {
  const groups: { keys: string[]; text: string }[] = [];
  for (const { keys, label } of bindings) {
    if (label === undefined || keys.length === 0) continue;
    if (groups.at(-1)?.text === label) groups.at(-1)!.keys.push(keys[0]!);
    else groups.push({ keys: [keys[0]!], text: label });
  }
  const compact = (keys: string[]): boolean => keys.length > 2 && keys.every((key) => key.length === 1);
  return groups.map(({ keys, text }) => ({
    keys: ranged(keys)
      .join(compact(keys) ? '' : '/')
      .replace(',/.', ', .'),
    text,
  }));
}

const SHORT_NAMES: Readonly<Record<string, string>> = { pageup: 'pgup', pagedown: 'pgdn' };

/** Neighbours with the same help share a row. An action that has no key has none. */
export function explained(bindings: readonly { keys: readonly string[]; help: string }[]): Hint[] {
  const rows = new Map<string, string[]>();
  for (const { keys, help } of bindings.filter(({ keys }) => keys.length > 0))
    rows.set(help, [...(rows.get(help) ?? []), ...keys.map((key) => SHORT_NAMES[key] ?? key)]);
  return [...rows].map(([text, keys]) => ({
    keys: keys.join(' ').replace('up down left right', 'arrows'),
    text,
  }));
}

/** What still works with no controller to ask. */
const WITHOUT_CONTROLLER = ['panel', 'help'];

export function footerHints(context: KeyContext): Scene['hints'] {
  const { dialog, aside, focus } = context.workspace;
  const close = dialog || aside ? [{ keys: 'esc', text: 'close' }] : [];
  if (dialog) return { panel: dialogHints(dialog), main: [ESTOP_HINT, ...close, QUIT_HINT] };
  const { situation } = context.requests;
  const { outage } = context.sender.hand;
  const { telemetry } = context.requests.device(focus);
  const { global, panel, wire } = liveKeys(context);
  const usable = global
    .filter(({ why, label = '' }) => !why?.(situation) && (!outage || WITHOUT_CONTROLLER.includes(label)))
    .filter(({ focus }) => !focus || situation.devices.length > 1)
    .filter(({ keys }) => !aside || keys[0] !== 'esc')
    .filter(({ label }) => aside?.type !== 'check' || (label !== 'limit' && label !== 'check'))
    .map((binding) =>
      binding.name === 'arm' && situation.mode === 'estop' ? { ...binding, label: 'clear' } : binding,
    );
  const controls = outage
    ? []
    : panel.filter((control) => !whyNot(context, control) && !control.idle?.(telemetry));
  const polling = aside?.type === 'wire' && aside.hideRoutine ? 'show polling' : 'hide polling';
  return {
    panel:
      aside?.type === 'check'
        ? checkHints(context)
        : merged([
            ...controls,
            ...wire.map((key) => (key.name === 'wire_polling' ? { ...key, label: polling } : key)),
          ]),
    main: [ESTOP_HINT, ...close, ...merged(usable), QUIT_HINT],
  };
}

const ANSWERING = [
  { keys: ['0-9'], help: 'answer, or type a number' },
  { keys: ['enter'], help: 'begin; accept a number' },
];

/** The keys that work everywhere, and then those of the panel or of what is open beside it. */
export function helpFor(context: KeyContext): Scene['help'] {
  const { aside, focus } = context.workspace;
  const { devices } = context.requests.situation;
  const { global, panel, wire, check } = liveKeys(context);
  if (aside?.type === 'check') {
    const paced = global.map((key) => ({
      ...key,
      help: key.help.replace('speed limit', "the check's speed"),
    }));
    return [
      { title: 'Everywhere', hints: explained([...FIXED, ...paced]) },
      { title: 'Guided check', hints: explained([...check, ...ANSWERING]) },
    ];
  }
  const straight = global.filter(({ drive, label }) => drive && label);
  const diagonal = global.filter(({ drive, label }) => drive && !label);
  const panels = global.filter((binding) => binding.focus ?? binding.name === 'next_panel');
  const rest = global.filter(
    (binding) => !binding.drive && !panels.includes(binding) && binding.name !== 'help',
  );
  const present = panels.filter((binding) => !binding.focus || devices.includes(binding.focus));
  const firstKeys = (group: readonly Labelled[]): string =>
    ranged(group.flatMap(({ keys }) => keys.slice(0, 1))).join(' ');
  return [
    {
      title: 'Everywhere',
      hints: [
        ...explained([...FIXED, ...straight]),
        { keys: firstKeys(diagonal), text: 'hold: diagonals' },
        ...explained(rest.filter(({ forCamera }) => !forCamera || context.requests.camera)),
        { keys: firstKeys(present), text: 'focus a panel; or click it' },
      ],
    },
    {
      title: !aside ? titleOf(focus) : aside.type === 'page' ? aside.page : 'Wire view',
      hints: explained([...panel, ...wire]),
    },
  ];
}
