import chalk from 'chalk';
import { render } from 'ink';
import { EventEmitter } from 'node:events';
import type { ReactNode } from 'react';
import type { StoreApi } from 'zustand/vanilla';
import { now } from '../src/base/time.js';
import { coloursFor } from '../src/console/paint/colours.js';
import { glyphsFor } from '../src/console/paint/glyphs.js';
import { Painter } from '../src/console/paint/painter.js';
import type { Terminal } from '../src/console/terminal/modes.js';
import type { Screen, Sized } from '../src/console/view/view.js';

/**
 * Keeps `element`, which draws what `store` holds, on the terminal. Ink lays the frames out, into a stand-in
 * for stdout. The painter sends the terminal only what changed.
 */
export function painted<Shown>(
  element: ReactNode,
  store: StoreApi<Sized<Shown>>,
  isDue: (next: Sized<Shown>, shown: Sized<Shown>, elapsedMs: number) => boolean,
  terminal: Terminal,
): Pick<Screen<Shown>, 'show' | 'invalidate'> {
  const first = store.getState();
  // Components may use any colour. The painter reduces it to what the terminal has.
  chalk.level = 3;
  const painter = new Painter({ colours: coloursFor(process.env), glyphs: glyphsFor(process.env) });
  let lastFrame = '';
  let whole = false;
  let shownAt = now();
  const paint = (): void => {
    whole = false;
    if (terminal.entered) terminal.write(painter.paint(lastFrame, stdout.columns, stdout.rows));
  };
  const stdout = Object.assign(new EventEmitter(), {
    columns: first.columns,
    rows: first.rows,
    write(frame: string): boolean {
      lastFrame = frame;
      paint();
      return true;
    },
  });
  // In debug mode Ink writes each frame whole and unthrottled, and takes no notice of CI.
  render(element, {
    stdout: stdout as unknown as NodeJS.WriteStream,
    debug: true,
    patchConsole: false,
    exitOnCtrlC: false,
    isScreenReaderEnabled: false,
  });
  const invalidate = (): void => {
    painter.invalidate();
    whole = true;
  };
  return {
    show(view) {
      if (view.columns !== stdout.columns || view.rows !== stdout.rows) invalidate();
      stdout.columns = view.columns;
      stdout.rows = view.rows;
      if (!whole && !isDue(view, store.getState(), now() - shownAt)) return;
      shownAt = now();
      store.setState(view, true);
      // Ink writes nothing if no component has changed, but an invalid screen must still be filled.
      if (whole) setImmediate(() => whole && paint());
    },
    invalidate,
  };
}
