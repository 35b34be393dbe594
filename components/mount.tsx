import chalk from 'chalk';
import { render } from 'ink';
import { EventEmitter } from 'node:events';
import { now } from '../src/base/time.js';
import { coloursFor } from '../src/console/paint/colours.js';
import { glyphsFor } from '../src/console/paint/glyphs.js';
import { Painter } from '../src/console/paint/painter.js';
import type { Terminal } from '../src/console/terminal/modes.js';
import { createViewStore, isDue } from '../src/console/view/store.js';
import type { Screen, View } from '../src/console/view/view.js';
import { Root } from './root.js';
import { geometryOf } from './screen/geometry.js';

/** Ink lays the frames out, into a stand-in for stdout. The painter sends the terminal only what changed. */
export function mount(first: View, terminal: Terminal, onError: (error: Error) => void): Screen {
  const store = createViewStore(first);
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
  render(<Root store={store} onError={onError} />, {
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
    ...geometryOf(store.getState),
  };
}
