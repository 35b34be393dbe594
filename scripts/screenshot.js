// Drives the built console on its simulators and saves one real frame as docs/console.svg.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawn } from '@lydell/node-pty';
import xterm from '@xterm/headless';

const [COLUMNS, ROWS, WIDTH, HEIGHT, MARGIN] = [80, 24, 9, 17.5, 12];
const COLOURS = ['#14171c', '#f2666f', '#7ccf7c', '#e5c07b', '#61afef', '#d58bea', '#56c2d0', '#d4d8df'];

const home = mkdtempSync(join(tmpdir(), 'rd-'));
const screen = new xterm.Terminal({ cols: COLUMNS, rows: ROWS, allowProposedApi: true });
const env = { HOME: home, XDG_RUNTIME_DIR: home, LANG: 'C.UTF-8' };
const pty = spawn(process.execPath, ['bin/roverdeck.js', '--sim'], { cols: COLUMNS, rows: ROWS, env });
pty.onData((data) => screen.write(data));
screen.onData((data) => pty.write(data));

async function press(keys, pauseMs) {
  for (const key of keys) {
    pty.write(key);
    await sleep(pauseMs);
  }
}

await sleep(2000);
await press('r2fjj\r35\rjjj\r3', 400);
await press('w'.repeat(30), 33);
await sleep(500);
await press('q'.repeat(45), 33);

const shapes = [];
for (let row = 0; row < ROWS; row++) {
  for (let column = 0; column < COLUMNS; column++) {
    const cell = screen.buffer.active.getLine(row).getCell(column);
    const [x, y] = [MARGIN + column * WIDTH, MARGIN + row * HEIGHT];
    const text = cell.getChars().trim().replace('&', '&amp;').replace('<', '&lt;');
    const fill = cell.isFgDefault() ? '' : ` fill="${COLOURS[cell.getFgColor() % 8]}"`;
    const style = `${fill}${cell.isBold() ? ' font-weight="bold"' : ''}${cell.isDim() ? ' opacity=".6"' : ''}`;
    if (!cell.isBgDefault())
      shapes.push(
        `<path d="M${x} ${y}h${WIDTH + 1}v${HEIGHT}H${x}" fill="${COLOURS[cell.getBgColor() % 8]}"/>`,
      );
    if (text) shapes.push(`<text x="${x}" y="${y + 14}"${style}>${text}</text>`);
  }
}
const size = `width="${COLUMNS * WIDTH + 2 * MARGIN}" height="${ROWS * HEIGHT + 2 * MARGIN}"`;
writeFileSync(
  'docs/console.svg',
  `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15" fill="${COLOURS[7]}">` +
    `<rect ${size} rx="8" fill="${COLOURS[0]}"/>${shapes.join('')}</svg>\n`,
);

pty.onExit(() => rmSync(home, { recursive: true }));
pty.write('\x03');
