import { render } from 'ink';
import { EventEmitter } from 'node:events';
import { glyphsFor } from '../src/console/paint/glyphs.js';
import { Painter } from '../src/console/paint/painter.js';
import type { Terminal } from '../src/console/terminal/modes.js';
import { createViewStore } from '../src/console/view/store.js';
import type { Screen, View } from '../src/console/view/view.js';
import { Root } from './root.js';
import { geometryOf } from './screen/geometry.js';

/** Ink lays the frames out, into a stand-in for stdout. The painter sends the terminal only what changed. */
export function mount(first: View, terminal: Terminal, onError: (error: Error) => void): Screen {
  const store = createViewStore(first);
  const painter = new Painter({ colour: !process.env['NO_COLOR'], glyphs: glyphsFor(process.env) });
  let lastFrame = '';
  let whole = false;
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
      store.setState(view, true);
      // Ink writes nothing if no tile has changed, and the screen must be filled all the same.
      if (whole) setImmediate(() => whole && paint());
    },
    invalidate,
    ...geometryOf(store.getState),
  };
}
