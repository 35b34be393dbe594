/** `lines` is what any xterm can draw whatever its font: Latin-1 and the VT100's box lines. */
export type Glyphs = 'full' | 'lines' | 'ascii';

function standIns(groups: Record<string, string>): Map<string, string> {
  return new Map(
    Object.entries(groups).flatMap(([plain, glyphs]) => [...glyphs].map((glyph) => [glyph, plain])),
  );
}

const TO_LINES = standIns({
  '┌': '╭┏',
  '┐': '╮┓',
  '└': '╰┗',
  '┘': '╯┛',
  '─': '━',
  '│': '┃',
  '#': '█▇',
  '-': '–',
  '@': '●',
  '.': '○',
  '~': '◌…',
  '^': '▲↑',
  v: '▼↓',
  '>': '›▶→',
  '<': '◀←',
});

const TO_ASCII = standIns({
  '+': '┌┐└┘┬┴├┤┼',
  '-': '─',
  '|': '│',
  '.': '·',
  o: '°',
  x: '×',
  u: 'µ',
});

/** One character for each glyph that the terminal lacks, so that the layout stays as it is. */
export function withGlyphs(text: string, glyphs: Glyphs): string {
  if (glyphs === 'full') return text;
  return text.replace(/[^\0-~]/gu, (glyph) => {
    const plain = TO_LINES.get(glyph) ?? (glyph >= '\u2800' && glyph <= '\u28ff' ? '*' : glyph);
    return glyphs === 'lines' || plain <= '~' ? plain : (TO_ASCII.get(plain) ?? '?');
  });
}

export function isUtf8(env: NodeJS.ProcessEnv): boolean {
  return /utf-?8/i.test(env['LC_ALL'] || env['LC_CTYPE'] || env['LANG'] || '');
}

/** A terminal cannot be asked what its font holds, so those that come with a bitmap font get thin lines. */
export function glyphsFor(env: NodeJS.ProcessEnv): Glyphs {
  if (!isUtf8(env)) return 'ascii';
  const term = env['TERM'] ?? '';
  const inXterm = env['XTERM_VERSION'] !== undefined && !/kitty|alacritty|foot|wezterm|ghostty/.test(term);
  return inXterm || /^(xterm|linux|vt\d+|rxvt)$/.test(term) ? 'lines' : 'full';
}
