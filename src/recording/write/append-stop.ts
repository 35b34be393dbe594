/** Adds a guardian's stop to the end of the file that its controller left open. */
import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import type { GuardianStop } from '../../guardian/afterword.js';
import { Part } from '../read/part.js';
import { Encoder } from './encoder.js';

/** A file that is closed, torn or from before `/stops` is left as it is. Throws if it cannot be read or written. */
export function appendGuardianStop(path: string, { wallMs, froze, steps }: GuardianStop): void {
  const part = new Part(path);
  part.close();
  const { channels, topics } = part.contents;
  if (!part.extensible || !topics.includes('/stops')) return;
  // It numbers the channels as the file does. The file has its header already.
  const encoder = new Encoder(channels, { run: '', part: 1, runStartMs: 0, settingsJson: '' }, undefined);
  encoder.takeChunk();
  const add = (topic: string, value: object, atMs: number): void => {
    if (topics.includes(topic)) encoder.add(topic, JSON.stringify(value), Math.max(atMs, part.endMs));
  };
  const cause = `the controller ${froze ? 'froze' : 'died'}, and its guardian sent the stops`;
  const [device, ...others] = new Set(steps.map((step) => step.device));
  add('/stops', { cause, reason: 'guardian', ...(others.length === 0 && { device }) }, wallMs);
  add('/events', { wallMs, level: 'alarm', text: `Stopped: ${cause}` }, wallMs);
  for (const { kind, delivery, ...step } of steps)
    add(`/${step.device}/stop`, { kind, delivery }, step.wallMs);
  const file = openSync(path, constants.O_WRONLY | constants.O_APPEND);
  try {
    writeFileSync(file, encoder.takeChunk());
  } finally {
    closeSync(file);
  }
}
