import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { InputDecoder } from '../../../src/console/terminal/decoder.js';
import { byteByByte, cut, cutPlaces } from '../../support/bytes.js';

const brief = (input) =>
  input.type === 'key'
    ? `${input.name}${input.phase === 'press' ? '' : `:${input.phase}`}`
    : `<${input.type}>`;

function read(...chunks) {
  const decoder = new InputDecoder();
  const inputs = chunks.flatMap((chunk) =>
    chunk === null ? decoder.flush() : decoder.push(Buffer.from(chunk), 0),
  );
  return inputs.map(brief).filter(Boolean).join(' ');
}

const CASES = [
  ['ww ', 'w w space'],
  ['W', 'w'],
  ['\x1b[A\x1bOA\x1b[1;2D\x1b[1;129C', 'up up left right'],
  ['\r\t\x7f\x03\x1a', 'enter tab backspace ctrl+c ctrl+z'],
  ['\x1b[?64;1;2;6;9;15;16;17;18;21;22;28c\x1b[?6c', '<answer> <answer>'],
  ['\x1b[0n\x1b[I\x1b[O\x1b[?15u', '<answer> <focus> <blur> <kitty>'],
  ['\x1b[119u\x1b[119;1:2u\x1b[119;1:3u', 'w w:repeat w:release'],
  ['\x1b[1;1:3A', 'up:release'],
  ['\x1b[119;65u\x1b[119:87;2u', 'w w'],
  // Russian goes by position; AZERTY's W and Z by their letters, and its é by the digit above.
  ['\x1b[1094::119u\x1b[119::122;1:1u\x1b[122::119u\x1b[233::50u\x1b[233::119u', 'w w z 2 é'],
  // xterm; then tmux, screen, PuTTY and the Linux console; then rxvt.
  ['\x1b[H\x1b[F\x1bOH\x1bOF\x1b[1;2H', 'home end home end home'],
  ['\x1b[1~\x1b[4~\x1b[5~\x1b[6~\x1b[1;2~\x08\n', 'home end pageup pagedown home backspace enter'],
  ['\x1b[7~\x1b[8~\x1b[7$w\x1b[a\x1b[b\x1b[c\x1b[d', 'home end home w up down right left'],
  ['\x1bOM\x1bOk\x1bOm\x1bOX\x1bOp\x1bOq\x1bOy\x1bOB', 'enter + - = 0 1 9 down'],
  ['\x1b[<0;5;3M\x1b[<0;5;3m\x1b[<64;1;1M\x1b[<69;1;1M\x1b[<2;1;1M', '<mouse> <mouse> <mouse>'],
  // The old form: its left button is a space, and its coordinates are letters.
  ['\x1b[M wr\x1b[M#wr\x1b[M`ww', '<mouse> <mouse>'],
  [
    '\x1b[>84;0;0c\x1b[>83;40900;0c\x1b[>1;10;0c\x1b[>41;379;0c\x1b[>1;4000;26c\x1b[?6c',
    '<relayed> <relayed> <relayed> <answer>',
  ],
  ['\x1b[47:63;2u\x1b[61:43;2u\x1b[57413u\x1b[57400u', '? + + 1'],
  ['\x1b[99;5u\x1b[99;69u\x1b[1089::99;5u\x1b[27;5;99~', 'ctrl+c ctrl+c ctrl+c ctrl+c'],
  ['\x1b[32u\x1b[32;7u\0', 'space space space'],
  ['\x1b[119;5u\x1b[119;9u\x1b[57441;2u\x1b[15~\x1bOP\x1b[[A\x1b[[D', ''],
  ['\x1b[200~rw\x1b[A\x1b[201~x', '<paste> x'],
  ['\x1b[200~rw w\x1b[0n\x1b[201~', '<paste> space <answer>'],
  ['\x1b[1; \x1b ', 'space esc space'],
  ['\x1b\x1b[0n', 'esc <answer>'],
  ['ц', 'ц'],
];

describe('the key decoder', () => {
  it.each(CASES)('reads %j whole and byte by byte', (text, expected) => {
    expect([read(text), read(...byteByByte(Buffer.from(text)))]).toEqual([expected, expected]);
  });

  it('places a click, and does not take a mouse report beyond column 95 for UTF-8', () => {
    const inputs = new InputDecoder().push(Buffer.from('\x1b[<0;5;3M\x1b[Ma\xc3\xa9 ', 'latin1'), 0);
    expect(inputs).toMatchObject([
      { action: 'click', column: 4, row: 2 },
      { action: 'wheel-down', column: 162 },
      { name: 'space' },
    ]);
  });

  it('gives a lone Esc after its timeout, and does not run a late tail as keys', () => {
    expect([read('\x1b'), read('\x1b', null), read('\x1b', null, '[0n'), read('\x1b', null, 'w')]).toEqual([
      '',
      'esc',
      'esc <answer>',
      'esc w',
    ]);
  });

  it('takes prose in one read for a paste, but not a burst of repeats or a typed number', () => {
    expect(read('rewards-are-quick')).toBe('<paste>');
    expect(read('w'.repeat(20))).toBe(Array(20).fill('w').join(' '));
    expect(read('65535\r')).toBe('6 5 5 3 5 enter');
  });

  it('gives up on a paste that never ends', () => {
    const decoder = new InputDecoder();
    decoder.push(Buffer.from('\x1b[200~abc'), 0);
    expect([500, 1600].map((atMs) => decoder.push(Buffer.from('x'), atMs).length)).toEqual([0, 1]);
  });

  it("matches a release to its press whatever the modifiers, and keeps the layout's own letter", () => {
    const [press, release] = new InputDecoder().push(Buffer.from('\x1b[121::122u\x1b[121::122;5:3u'), 0);
    expect([press.typed, press.id, release.id]).toEqual(['y', 'z', 'z']);
  });

  it('finds every Space, whatever surrounds it and however it is cut', () => {
    const piece = fc.oneof(
      fc.constantFrom('\x1b', '[', '\x1b[', '\x1bO', '\x1b[200~', '1;'.repeat(40), ':', 'u', '~'),
      fc.string({ unit: 'binary' }),
    );
    const junk = fc.array(piece).map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(junk, junk, cutPlaces, (before, after, places) =>
        read(...cut(Buffer.from(`${before} ${after}`), places))
          .split(' ')
          .includes('space'),
      ),
    );
  });
});
