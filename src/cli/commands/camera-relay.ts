import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

/** The relay is in the camera's bundle, so that no other command loads a decoder. */
export async function run(): Promise<number> {
  const entry = fileURLToPath(new URL('camera.js', import.meta.url));
  const [code] = (await once(spawn(process.execPath, [entry, 'relay'], { stdio: 'inherit' }), 'exit')) as [
    number?,
  ];
  return code ?? 1;
}
