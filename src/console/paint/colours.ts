/** Reduces a style to the colours that a terminal has. */
import ansi from 'ansi-styles';
import { PLAIN, restyle, spell } from './style.js';

export type Colours = 'none' | 16 | 256 | 'rgb';

/** ssh passes on TERM but not COLORTERM, so the terminals that are known by name count too. */
export function coloursFor(env: NodeJS.ProcessEnv): Colours {
  const term = env['TERM'] ?? '';
  if (env['NO_COLOR']) return 'none';
  if (/^(truecolor|24bit)$/.test(env['COLORTERM'] ?? '')) return 'rgb';
  if (/kitty|alacritty|foot|wezterm|ghostty|-direct/.test(term)) return 'rgb';
  return /256col/.test(term) ? 256 : 16;
}

function reduce(colour: string, colours: 16 | 256): string {
  const [layer, form, ...values] = colour.split(';').map(Number) as [number, number?, ...number[]];
  if (form === undefined) return colour;
  const index = form === 2 ? ansi.rgbToAnsi256(values[0]!, values[1]!, values[2]!) : values[0]!;
  return colours === 256 ? `${layer};5;${index}` : String(ansi.ansi256ToAnsi(index) + layer - 38);
}

/** With no colours, a coloured background becomes inverse video, so that a block stays a block. */
export function withColours(style: string, colours: Colours): string {
  if (style === '' || colours === 'rgb') return style;
  const { attributes, foreground, background } = restyle(PLAIN, style);
  if (colours === 'none') return spell(restyle({ ...PLAIN, attributes }, background ? '7' : '39'));
  return spell({
    attributes,
    foreground: reduce(foreground, colours),
    background: reduce(background, colours),
  });
}
