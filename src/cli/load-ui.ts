import { runLean } from '../base/lean.js';

/** Ink fixes its colour level as it loads. The painter takes colour out again under NO_COLOR. */
export function loadUi<T>(load: () => Promise<T>): Promise<T> {
  runLean();
  process.env['FORCE_COLOR'] = '1';
  return load();
}
