import { writeFile } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { codeOf, fileProblem } from '../base/errors.js';
import { jpegOf } from './codec.js';
import type { Shot } from './sources/source.js';

/** The most pictures beside one recording. */
const MAX_SAVED = 999;

/** Writes the camera's own frame to a new file beside the recording, and gives its path. */
export async function saveBeside(recording: string, { image, save }: Shot): Promise<string> {
  if (save) return save(recording);
  const jpeg = Buffer.isBuffer(image) ? image : await jpegOf(image());
  const { dir, name } = parse(recording);
  for (let number = 1; number <= MAX_SAVED; number++) {
    const path = join(dir, `${name}-${String(number).padStart(3, '0')}.jpg`);
    try {
      await writeFile(path, jpeg, { flag: 'wx', mode: 0o600 });
      return path;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw new Error(fileProblem(path, error), { cause: error });
    }
  }
  throw new Error(`this recording has ${MAX_SAVED} pictures already; move some away`);
}
