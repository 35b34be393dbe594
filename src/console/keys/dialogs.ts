import { messageOf } from '../../base/errors.js';
import { clamp, decimal, wholeInRange } from '../../base/range.js';
import type { Action } from '../../devices/controls.js';
import type { Key } from '../../safety/keyboard.js';
import type { Dialog, Hint } from '../view/view.js';

const MAX_TYPED = 11;

export interface Outcome {
  readonly dialog: Dialog | null;
  readonly action?: Action<unknown>;
  readonly accept?: () => void;
  readonly complaint?: string;
}

export const DIALOG_HINTS: Readonly<Record<Dialog['type'], readonly Hint[]>> = {
  help: [],
  page: [],
  confirm: [
    { keys: 'y', text: 'yes' },
    { keys: 'n', text: 'no' },
  ],
  choose: [{ keys: '1-9', text: 'choose' }],
  ask: [{ keys: 'enter', text: 'accept' }],
  wire: [
    { keys: 'p', text: 'pause' },
    { keys: 'j/k', text: 'scroll' },
  ],
};

export function closed(dialog: Dialog): Dialog | null {
  return ('from' in dialog ? dialog.from : null) ?? null;
}

/** What a key does in one of the console's own dialogs. Pure. */
export function answerDialog(dialog: Dialog, { name, typed }: Key): Outcome {
  switch (dialog.type) {
    case 'confirm':
      if (typed === 'y' || name === 'y') return { dialog: closed(dialog), accept: dialog.accept };
      return { dialog: typed === 'n' || name === 'n' ? closed(dialog) : dialog };
    case 'choose': {
      const choice = dialog.choices[Number(typed) - 1] ?? dialog.choices[Number(name) - 1];
      return choice ? { dialog: closed(dialog), accept: choice.accept } : { dialog };
    }
    case 'ask':
      if (name === 'backspace') return { dialog: { ...dialog, typed: dialog.typed.slice(0, -1) } };
      // Anything printable is taken, so that "1.5" is refused as a whole and never becomes 15.
      if (typed.length === 1)
        return { dialog: { ...dialog, typed: (dialog.typed + typed).slice(0, MAX_TYPED + 1) } };
      if (name !== 'enter') return { dialog };
      try {
        const value = wholeInRange(
          'The value',
          decimal(dialog.typed),
          dialog.question.min,
          dialog.question.max,
        );
        return { dialog: closed(dialog), action: dialog.question.answer(value) };
      } catch (error) {
        return { dialog, complaint: messageOf(error).replace('NaN', `"${dialog.typed}"`) };
      }
    case 'wire': {
      if (name === 'p' || name === 'enter') return { dialog: { ...dialog, paused: !dialog.paused, back: 0 } };
      const by = { k: 1, up: 1, j: -1, down: -1 }[name];
      return {
        dialog: by
          ? { ...dialog, paused: true, back: clamp(dialog.back + by, 0, dialog.frames.length - 1) }
          : dialog,
      };
    }
    case 'help':
    case 'page':
      return { dialog };
  }
}
