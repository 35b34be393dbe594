/** The footer and the help, worked out from the key table. */
import { type Bindings, FIXED } from '../../config/key-table.js';
import { titleOf } from '../../devices/index.js';
import { DIALOG_HINTS } from '../keys/dialogs.js';
import { KeyActions } from '../keys/key-actions.js';
import type { Hint, Scene } from './view.js';

export const ESTOP_HINT: Hint = { keys: 'SPACE', text: 'e-stop' };

export const QUIT_HINT: Hint = { keys: '^C', text: 'quit' };

interface Labelled {
  readonly keys: readonly string[];
  readonly label?: string;
}

/** Neighbours with the same label share a hint: "j/k part", "wasd drive". */
export function merged(bindings: readonly Labelled[]): Hint[] {
  const groups: { keys: string[]; text: string }[] = [];
  for (const { keys, label } of bindings) {
    if (label === undefined) continue;
    if (groups.at(-1)?.text === label) groups.at(-1)!.keys.push(keys[0]!);
    else groups.push({ keys: [keys[0]!], text: label });
  }
  const compact = (keys: string[]): boolean => keys.length > 2 && keys.every((key) => key.length === 1);
  return groups.map(({ keys, text }) => ({
    keys: keys.join(compact(keys) ? '' : '/').replace(/^123(?:4(?=5))?([45])$/, '1-$1'),
    text,
  }));
}

export function explained(bindings: readonly { keys: readonly string[]; help: string }[]): Hint[] {
  return bindings.map(({ keys, help }) => ({ keys: keys.join(' '), text: help }));
}

export function footerHints(operator: KeyActions): Scene['hints'] {
  const { dialog, situation, bindings } = operator;
  const usable = bindings.global
    .filter(
      (binding) =>
        !binding.why?.(situation) &&
        (!dialog || (dialog.type === 'page' && ['arm', 'help'].includes(binding.name))),
    )
    .filter(({ focus }) => !focus || situation.devices.length > 1)
    .map((binding) =>
      binding.name === 'arm' && situation.mode === 'estop' ? { ...binding, label: 'clear' } : binding,
    );
  return {
    panel: [
      ...merged(operator.panelKeys.filter((binding) => !operator.why(binding))),
      ...(dialog ? DIALOG_HINTS[dialog.type] : []),
    ],
    main: [ESTOP_HINT, ...(dialog ? [{ keys: 'esc', text: 'close' }] : []), ...merged(usable), QUIT_HINT],
  };
}

/** The keys that work everywhere, and then the panel's own. */
export function helpFor(bindings: Bindings, focus: string, page?: string): Scene['help'] {
  const straight = bindings.global.filter(({ drive, label }) => drive && label);
  const diagonal = bindings.global.filter(({ drive, label }) => drive && !label);
  const panels = bindings.global.filter((binding) => binding.focus ?? binding.name === 'next_panel');
  const rest = bindings.global.filter(
    (binding) => !binding.drive && !panels.includes(binding) && binding.name !== 'help',
  );
  const firstKeys = (group: readonly Labelled[]): string => group.map(({ keys }) => keys[0]).join(' ');
  return [
    {
      title: 'Everywhere',
      hints: [
        ...explained([...FIXED, ...straight]),
        { keys: firstKeys(diagonal), text: 'hold: diagonals' },
        ...explained(rest),
        { keys: firstKeys(panels).replace(/^1 2( \d)* (\d)/, '1-$2'), text: 'focus a panel' },
      ],
    },
    {
      title: page ?? titleOf(focus),
      hints: explained(bindings.of(focus, page)),
    },
  ];
}
