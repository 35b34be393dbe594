import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedNow } from '../../../src/camera/clock.js';
import { cameraTable } from '../../../src/config/camera.js';
import { Picture } from '../../../src/console/camera/picture.js';
import { InputDecoder } from '../../../src/console/terminal/decoder.js';

beforeEach(() => {
  vi.useFakeTimers();
  vi.stubEnv('NO_COLOR', '');
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

function pictureOf({ measured = true, graphics = false } = {}) {
  const world = { written: '', wants: [], box: { column: 2, row: 3, width: 40, height: 2 } };
  const terminal = {
    write: (text) => (world.written += text),
    backedUp: false,
    entered: true,
    graphics,
    cell: {},
  };
  const around = {
    terminal,
    box: () => world.box,
    measured: () => measured,
    ask: (want) => world.wants.push(want) > 0,
  };
  const picture = new Picture(cameraTable.parse({ url: 'sim' }), around);
  setInterval(() => {
    picture.tick();
    picture.aroundPing(
      (sentAtMs = performance.now()) => (setTimeout(() => picture.answered(sentAtMs), 2), sentAtMs),
    );
  }, 40);
  /** Gives what is written meanwhile. */
  function pass(ms) {
    world.written = '';
    vi.advanceTimersByTime(ms);
    return world.written;
  }
  function draw(count, { generation } = world.wants.at(-1).canvas) {
    picture.take({
      generation,
      serial: 1,
      bornAtMs: sharedNow(),
      grey: false,
      pieces: Array(count).fill('#'.repeat(100)),
    });
  }
  return { world, terminal, picture, pass, draw };
}

describe('a picture', () => {
  it('is asked for one frame at a time, and is fresh only once that is written whole', () => {
    const { world, picture, pass, draw } = pictureOf();
    pass(200);
    draw(10);
    expect(pass(50)).toMatch(/^#{100,500}$/);
    expect([world.wants.length, picture.fresh]).toEqual([1, false]);
    pass(300);
    expect([world.wants.length, picture.fresh]).toEqual([2, true]);
  });

  it('waits while the terminal has output left to take', () => {
    const { terminal, pass, draw } = pictureOf();
    pass(200);
    draw(10);
    terminal.backedUp = true;
    expect(pass(500)).toBe('');
  });

  it('writes nothing more of a frame once its box has moved, and takes its pixels away', () => {
    const { world, pass, draw } = pictureOf({ graphics: true });
    pass(200);
    const { canvas } = world.wants[0];
    draw(10);
    pass(50);
    world.box = { ...world.box, row: 9 };
    expect(pass(100)).toBe(
      '\x1b_Gm=0,q=2;\x1b\\\x1b_Ga=d,d=I,i=7301,q=2;\x1b\\\x1b_Ga=d,d=I,i=7302,q=2;\x1b\\',
    );
    draw(10, canvas);
    expect(pass(500)).toBe('');
    expect(world.wants.at(-1).canvas.box.row).toBe(9);
  });

  it('takes its pixels away as soon as a frame without its box is painted', () => {
    const { world, picture, pass } = pictureOf({ graphics: true });
    pass(200);
    Object.assign(world, { box: undefined, written: '' });
    picture.wrote('a frame');
    expect(world.written).toContain('a=d,d=I,i=7301');
  });

  it('is erased if it is old and the reader has not greyed it', () => {
    const { picture, pass, draw } = pictureOf();
    pass(200);
    draw(1);
    pass(1010);
    expect(picture.fresh).toBe(false);
    expect(pass(700)).toBe('\x1b[4;3H\x1b[m\x1b[40X\x1b[5;3H\x1b[m\x1b[40X');
  });

  it('asks about graphics once, and not through a multiplexer', () => {
    expect(pictureOf().pass(1000)).toBe('\x1b[4;3H\x1b[16t\x1b_Gi=7300,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\');
    const relayed = pictureOf({ measured: false, graphics: true });
    expect(relayed.pass(1000)).toBe('');
    expect(relayed.world.wants[0].canvas).toMatchObject({ graphics: false, frameBytes: 3120 });
  });
});

describe("the terminal's answers", () => {
  function decode(...chunks) {
    const learned = [];
    const decoder = new InputDecoder((ability) => learned.push(ability));
    return [chunks.flatMap((chunk) => decoder.push(Buffer.from(chunk), 0)).map(({ name }) => name), learned];
  }

  it('are no keys, wherever they are cut', () => {
    const text = 'w\x1b[6;17;9t\x1b_Gi=7300;OK\x1b\\w';
    for (let cut = 0; cut < text.length; cut++)
      expect(decode(text.slice(0, cut), text.slice(cut))).toEqual([
        ['w', 'w'],
        [{ type: 'cell', width: 9, height: 17 }, { type: 'graphics' }],
      ]);
  });

  it('give no graphics, and no e-stop, for a refusal', () => {
    expect(decode('\x1b_Gi=7300;ENOTSUPPORTED:not here\x1b\\')).toEqual([[], []]);
  });

  it('never hold back a Space', () => {
    expect(decode('\x1b_Gi=73', ' ')).toEqual([['space'], []]);
  });
});
