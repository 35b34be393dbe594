import { setV8Flags } from '../base/v8-flags.js';
import type { Mount } from '../console/view/view.js';

/** Loads a full-screen program together with the components that draw it. */
export async function loadUi<T>(load: () => Promise<T>): Promise<T & { mount: Mount }> {
  setV8Flags();
  const [program, { mount }] = await Promise.all([load(), import('../../components/mount.js')]);
  return { ...program, mount };
}
