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
  ['\x1b[0n\x1b[I\x1b[O\x1b[?15u', '<answer> <blur> <kitty>'],
  ['\x1b[119u\x1b[119;1:2u\x1b[119;1:3u', 'w w:repeat w:release'],
  ['\x1b[1;1:3A', 'up:release'],
  ['\x1b[119;65u\x1b[119:87;2u', 'w w'],
  ['\x1b[1094::119u\x1b[122::119u', 'w w'],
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
