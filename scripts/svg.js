// Draws a terminal emulator's screen as SVG. Lines and braille are shapes, so they need no font and leave no gaps.
const [WIDTH, HEIGHT, MARGIN] = [9, 18, 12];
const COLOURS = ['#14171c', '#d8414b', '#5fd068', '#f2d55c', '#4d8fe0', '#d58bea', '#56c2d0', '#d4d8df'];
const [PAPER, INK] = [COLOURS[0], COLOURS[7]];
const THIN = {
  '─': 'lr',
  '│': 'ud',
  '╭': 'rd',
  '╮': 'ld',
  '╰': 'ur',
  '╯': 'ul',
  '├': 'udr',
  '┤': 'udl',
  '┼': 'udlr',
};
const HEAVY = { '━': 'lr', '┃': 'ud', '┏': 'rd', '┓': 'ld', '┗': 'ur', '┛': 'ul' };
const ARMS = { l: `h-${WIDTH / 2}`, r: `h${WIDTH / 2}`, u: `v-${HEIGHT / 2}`, d: `v${HEIGHT / 2}` };
/** A braille character's bit for each of its dots, by row and then column. */
const DOTS = [0x01, 0x08, 0x02, 0x10, 0x04, 0x20, 0x40, 0x80];

function coloursOf(cell) {
  const ink = cell.isFgDefault() ? (cell.isDim() ? '#7d8490' : INK) : COLOURS[cell.getFgColor() % 8];
  const paper = cell.isBgDefault() ? PAPER : COLOURS[cell.getBgColor() % 8];
  return cell.isInverse() ? [paper, ink] : [ink, paper];
}

export function svgOf({ cols, rows, buffer }) {
  /** The data of each path, by its attributes. */
  const [fills, strokes] = [new Map(), new Map()];
  const extend = (paths, look, data) => paths.set(look, (paths.get(look) ?? '') + data);
  const texts = [];
  for (let row = 0; row < rows; row++) {
    const words = new Map();
    for (let column = 0; column < cols; column++) {
      const cell = buffer.active.getLine(row).getCell(column);
      const [x, y] = [MARGIN + column * WIDTH, MARGIN + row * HEIGHT];
      const [glyph, [ink, paper]] = [cell.getChars().trim(), coloursOf(cell)];
      const line = (width, data) => extend(strokes, `stroke="${ink}" stroke-width="${width}"`, data);
      const arms = THIN[glyph] ?? HEAVY[glyph];
      if (paper !== PAPER) extend(fills, `fill="${paper}"`, `M${x} ${y}h${WIDTH}v${HEIGHT}H${x}`);
      if (arms) {
        for (const arm of arms)
          line(glyph in HEAVY ? 2.5 : 1.3, `M${x + WIDTH / 2} ${y + HEIGHT / 2}${ARMS[arm]}`);
      } else if (glyph >= '\u2800' && glyph <= '\u28ff') {
        for (const [dot, bit] of DOTS.entries())
          if (glyph.charCodeAt(0) & bit)
            line(3, `M${x + 2 + 4.5 * (dot % 2)} ${y + 2 + 4.5 * (dot >> 1)}h.1`);
      } else if (glyph) {
        const look = `fill="${ink}"${cell.isBold() ? ' font-weight="bold"' : ''}`;
        words.set(look, [...(words.get(look) ?? []), { x, glyph }]);
      }
    }
    for (const [look, cells] of words) {
      const text = cells.map(({ glyph }) => glyph.replace('&', '&amp;').replace('<', '&lt;')).join('');
      texts.push(
        `<text x="${cells.map(({ x }) => x).join(' ')}" y="${MARGIN + row * HEIGHT + 14}" ${look}>${text}</text>`,
      );
    }
  }
  const size = `width="${cols * WIDTH + 2 * MARGIN}" height="${rows * HEIGHT + 2 * MARGIN}"`;
  const paths = [...fills, ...strokes].map(([look, data]) => `<path ${look} d="${data}"/>`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} viewBox="0 0 ${cols * WIDTH + 2 * MARGIN} ${rows * HEIGHT + 2 * MARGIN}" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15" stroke-linecap="round">`,
    `<rect ${size} rx="8" fill="${PAPER}"/>`,
    ...paths,
    ...texts,
    '</svg>\n',
  ].join('\n');
}
