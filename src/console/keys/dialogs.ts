/** What a key does while the help or a question has the keyboard. */
import { messageOf } from '../../base/errors.js';
import { decimal, wholeInRange } from '../../base/range.js';
import type { Hindrance } from '../../devices/controls.js';
import type { JudgedKey } from '../../safety/hand.js';
import type { Dialog, Hint } from '../view/view.js';
import type { KeyContext } from './key-context.js';
import { typeRunName } from './new-run.js';
import { perform } from './panel-keys.js';
import { ROWS_A_PAGE } from './workspace.js';

const MAX_TYPED = 11;

/** Rows by which a key scrolls the help. */
export const HELP_SCROLL: Readonly<Record<string, number>> = {
  j: 1,
  down: 1,
  k: -1,
  up: -1,
  pagedown: ROWS_A_PAGE,
  pageup: -ROWS_A_PAGE,
};

export function dialogHints(dialog: Dialog): Hint[] {
  switch (dialog.type) {
    case 'help':
      return [];
    case 'confirm':
      return [
        { keys: 'y', text: 'yes' },
        { keys: 'n', text: 'no' },
      ];
    case 'choose':
      return [{ keys: `${dialog.choices[0]?.digit}-${dialog.choices.at(-1)?.digit}`, text: 'choose' }];
    case 'ask':
      return [{ keys: 'enter', text: 'accept' }];
    case 'run-name':
      return [{ keys: 'enter', text: 'start the run' }];
  }
}

type Asking = Extract<Dialog, { type: 'ask' }>;

function read({ question: { min, max }, typed }: Asking): number | Hindrance {
  try {
    return wholeInRange('the value', decimal(typed), min, max);
  } catch (error) {
    if (typed === '') return { text: 'type a number, or press esc to leave it as it is' };
    return { text: `${messageOf(error).replace('NaN', `"${typed}"`)}; press backspace to correct it` };
  }
}

function typeInto(context: KeyContext, dialog: Asking, key: JudgedKey): void {
  const { workspace, complaints } = context;
  if (key.name === 'backspace') workspace.dialog = { ...dialog, typed: dialog.typed.slice(0, -1) };
  // Anything printable is taken, so that "1.5" is refused as a whole and never becomes 15.
  else if (key.typed.length === 1)
    workspace.dialog = { ...dialog, typed: (dialog.typed + key.typed).slice(0, MAX_TYPED + 1) };
  else if (key.name === 'enter' && key.again !== 'yes') {
    const value = read(dialog);
    if (typeof value !== 'number')
      return void complaints.blocks(() => (workspace.dialog === dialog ? value : undefined));
    const action = dialog.question.answer(value);
    conclude(context, key, dialog.moves, () => perform(context, action, dialog.moves));
  }
}

function conclude(
  { workspace, complaints }: KeyContext,
  key: JudgedKey,
  moves: boolean,
  accept: () => void,
): void {
  if (complaints.objects(key, moves ? 'consent' : 'answer')) return;
  workspace.dialog = null;
  accept();
}

/** The character counts first, and then the key's place, so that any layout can answer. */
function among<T>(key: JudgedKey, find: (character: string) => T | undefined): T | undefined {
  return find(key.typed) ?? find(key.name);
}

export function answerOf(key: JudgedKey): string | undefined {
  return among(key, (character) => ['y', 'n'].find((letter) => letter === character));
}

export function answerDialog(context: KeyContext, dialog: Dialog, key: JudgedKey): void {
  switch (dialog.type) {
    case 'help':
      return context.workspace.scroll(HELP_SCROLL[key.name] ?? 0);
    case 'ask':
      return typeInto(context, dialog, key);
    case 'run-name':
      return typeRunName(context, dialog.typed, key);
    case 'confirm': {
      const answer = answerOf(key);
      if (answer === 'y') conclude(context, key, dialog.moves, dialog.accept);
      else if (answer === 'n') context.workspace.dialog = null;
      return;
    }
    case 'choose': {
      const choice = among(key, (character) => dialog.choices.find(({ digit }) => `${digit}` === character));
      if (choice) conclude(context, key, dialog.moves, choice.accept);
    }
  }
}
