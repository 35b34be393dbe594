/** Scales, turns and greys a picture. Pure. */

export type Rgb = readonly [red: number, green: number, blue: number];

export interface Extent {
  readonly width: number;
  readonly height: number;
}

export interface Pixels extends Extent {
  /** Red, green, blue and one byte that is not used, row by row. */
  readonly data: Uint8Array | Uint8ClampedArray;
}

export interface Look {
  readonly rotate: 0 | 90 | 180 | 270;
  readonly mirror: boolean;
  /** For a picture that is out of date. It is darkened too, since a live one may have no colours either. */
  readonly grey: boolean;
}

export const AS_IT_IS: Look = { rotate: 0, mirror: false, grey: false };

/** Each pixel is the mean of at most this many by this many, so that the cost does not grow with the camera's size. */
const MOST_SAMPLES = 4;

export const brightness = (red: number, green: number, blue: number): number =>
  0.3 * red + 0.59 * green + 0.11 * blue;

export function turned({ width, height }: Extent, rotate: Look['rotate']): Extent {
  return rotate % 180 === 0 ? { width, height } : { width: height, height: width };
}

/** The largest extent of this shape within `room`, in whole numbers. */
export function fitted(shape: Extent, room: Extent): Extent {
  const scale = Math.min(room.width / shape.width, room.height / shape.height);
  const whole = (length: number): number => Math.max(1, Math.round(length * scale));
  return { width: whole(shape.width), height: whole(shape.height) };
}

/** For each of `count` pixels along one axis, the byte offsets of its samples in the source. */
function samples(count: number, length: number, stride: number, backwards: boolean): number[][] {
  const each = Math.min(MOST_SAMPLES, Math.ceil(length / count));
  return Array.from({ length: count }, (_, index) =>
    Array.from({ length: each }, (_, sample) => {
      const at = Math.floor(((index + (sample + 0.5) / each) * length) / count);
      return (backwards ? length - 1 - at : at) * stride;
    }),
  );
}

export function resampled(source: Pixels, { width, height }: Extent, { rotate, mirror, grey }: Look): Pixels {
  const shape = turned(source, rotate);
  const [across, down] = rotate % 180 === 0 ? [4, 4 * source.width] : [4 * source.width, 4];
  const columns = samples(width, shape.width, across, (rotate === 90 || rotate === 180) !== mirror);
  const rows = samples(height, shape.height, down, rotate >= 180);
  const count = columns[0]!.length * rows[0]!.length;
  const [from, data] = [source.data, new Uint8Array(width * height * 4)];
  let at = 0;
  for (const row of rows) {
    for (const column of columns) {
      let red = 0;
      let green = 0;
      let blue = 0;
      for (const y of row) {
        for (const x of column) {
          red += from[x + y]!;
          green += from[x + y + 1]!;
          blue += from[x + y + 2]!;
        }
      }
      if (grey) red = green = blue = 40 * count + 0.4 * brightness(red, green, blue);
      data[at++] = red / count;
      data[at++] = green / count;
      data[at++] = blue / count;
      data[at++] = 255;
    }
  }
  return { width, height, data };
}
