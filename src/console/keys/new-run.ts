/** Asks for a name, and starts a new run. */
import { MAX_RUN_NAME, whyNoNewRun } from '../../client/protocol/run-name.js';
import { printable } from '../../base/text.js';
import type { JudgedKey } from '../../safety/hand.js';
import { type KeyContext, openDialog } from './key-context.js';

export function askForRunName(context: KeyContext): void {
  const problem = whyNoNewRun(context.client.welcome);
  if (problem) context.complaints.say(problem);
  else openDialog(context, { type: 'run-name', typed: '' });
}

export function typeRunName(
  { client, complaints, workspace }: KeyContext,
  typed: string,
  key: JudgedKey,
): void {
  const show = (text: string): void => void (workspace.dialog = { type: 'run-name', typed: text });
  const character = key.capital ? key.typed.toUpperCase() : key.typed;
  if (key.name === 'backspace') show([...typed].slice(0, -1).join(''));
  else if (key.name === 'enter') {
    if (complaints.objects(key, 'request')) return;
    workspace.dialog = null;
    client.send({ type: 'new-run', name: typed || undefined });
  } else if ([...key.typed].length === 1 && printable(character) === character) {
    if (typed.length + character.length <= MAX_RUN_NAME) show(typed + character);
    else complaints.say(`a run's name takes at most ${MAX_RUN_NAME} characters`);
  }
}
