const GROUPS = {
  '+': '╭╮╰╯',
  '#': '┏┓┗┛█▇▆',
  '-': '─–',
  '=': '━▅▄',
  '|': '│┃',
  '.': '·▂▃',
  _: '▁',
  '*': '●',
  o: '○°',
  '~': '◌…',
  '^': '▲↑',
  v: '▼↓',
  '>': '›▶→',
  '<': '←',
  x: '×',
};

const STAND_INS = new Map(
  Object.entries(GROUPS).flatMap(([plain, glyphs]) => [...glyphs].map((glyph) => [glyph, plain])),
);

/** One ASCII character for each glyph, so that the layout stays as it is. */
export function toAscii(text: string): string {
  return text.replace(/[^\0-~]/gu, (glyph) => STAND_INS.get(glyph) ?? '?');
}

export function isUtf8(env: NodeJS.ProcessEnv): boolean {
  return /utf-?8/i.test(env['LC_ALL'] || env['LC_CTYPE'] || env['LANG'] || '');
}
