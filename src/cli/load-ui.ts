import { runLean } from '../base/lean.js';
import type { Mount } from '../console/view/view.js';

/** Ink fixes its colour level as it loads. The painter takes colour out again under NO_COLOR. */
export async function loadUi<T>(load: () => Promise<T>): Promise<T & { mount: Mount }> {
  runLean();
  process.env['FORCE_COLOR'] = '1';
  const [program, { mount }] = await Promise.all([load(), import('../../components/mount.js')]);
  return { ...program, mount };
}
