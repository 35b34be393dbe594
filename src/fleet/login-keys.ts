/** Typing the answer to one of ssh's questions. */
import type { Key } from '../safety/keyboard.js';
import type { Robot } from './robot.js';
import type { Selection } from './selection.js';

const MAX_TYPED = 1023;

/**
 * Opens that robot's question. Without a robot it opens a new one, but only while nothing is armed or open,
 * since it takes every key but Space.
 */
export function openLogin(selection: Selection, robot?: Robot): boolean {
  const { logins, all, dialog, opened } = selection;
  const busy = dialog !== null || opened || all.some(({ client }) => client?.snapshot.mode === 'armed');
  const question = logins.waiting.find(({ place, seen }) =>
    robot ? place === robot.source.place : !seen && !busy,
  );
  if (!question) return false;
  question.seen = true;
  selection.open({ type: 'login', question, typed: '' });
  selection.screen.hurry();
  return true;
}

/** It stays open even if ssh gives up, or the rest of a passphrase would be taken for commands. */
export function typeIntoLogin(selection: Selection, key: Key): void {
  const { dialog, logins } = selection;
  if (dialog?.type !== 'login' || key.phase === 'release') return;
  const retype = (typed: string): void =>
    void (selection.dialog = { ...dialog, typed: typed.slice(0, MAX_TYPED) });
  if (key.name === 'backspace') retype([...dialog.typed].slice(0, -1).join(''));
  else if (key.name === 'tab' || key.name === 'space') retype(`${dialog.typed} `);
  else if ([...key.typed].length === 1)
    retype(dialog.typed + (key.capital ? key.typed.toUpperCase() : key.typed));
  else if (key.name === 'esc' || (key.name === 'enter' && dialog.typed !== '')) {
    selection.dialog = null;
    if (key.name === 'enter') logins.answer(dialog.question, dialog.typed);
    openLogin(selection);
  }
  selection.screen.hurry();
}
