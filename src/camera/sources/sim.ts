/** The simulated room, as a camera on the vehicle would see it. */
import type { Pose } from '../../devices/travel.js';
import { rangeIn, ROOM } from '../../simulation/room.js';
import { sharedNow } from '../clock.js';
import type { Pixels, Rgb } from '../drawing/pixels.js';
import type { Source } from './source.js';

const [WIDTH, HEIGHT] = [320, 240];
/** In pixels. It gives a view about 75° wide. */
const FOCAL_LENGTH = 210;
const EYE_M = 0.25;
const WALL_M = 0.8;
const TILE_M = 0.5;
const COLOURS = {
  sky: [150, 190, 230],
  post: [240, 120, 30],
  walls: [
    [205, 200, 185],
    [95, 135, 175],
  ],
  tiles: [
    [85, 90, 85],
    [120, 125, 115],
  ],
} as const;

const checkered = (xM: number, yM: number): 0 | 1 =>
  (Math.floor(xM / TILE_M + 0.25) + Math.floor(yM / TILE_M + 0.25)) & 1 ? 1 : 0;

/** Casts one ray for each column. */
export function viewFrom({ xM, yM, headingRad }: Pose): Pixels {
  const data = new Uint8Array(WIDTH * HEIGHT * 4).fill(255);
  for (let x = 0; x < WIDTH; x++) {
    const offRad = Math.atan((WIDTH / 2 - x - 0.5) / FOCAL_LENGTH);
    const ray = { xM, yM, headingRad: headingRad + offRad };
    const [dx, dy] = [Math.cos(ray.headingRad), Math.sin(ray.headingRad)];
    const rangeM = rangeIn(ROOM, ray);
    const isPost = rangeM < rangeIn({ ...ROOM, posts: [] }, ray);
    const solid = isPost ? COLOURS.post : COLOURS.walls[checkered(xM + dx * rangeM, yM + dy * rangeM)];
    for (let y = 0; y < HEIGHT; y++) {
      const slope = ((HEIGHT / 2 - y - 0.5) / FOCAL_LENGTH) * Math.cos(offRad);
      const heightM = EYE_M + slope * rangeM;
      const awayM = heightM < 0 ? -EYE_M / slope : rangeM;
      const isSky = heightM > WALL_M;
      const colour: Rgb = isSky
        ? COLOURS.sky
        : heightM < 0
          ? COLOURS.tiles[checkered(xM + dx * awayM, yM + dy * awayM)]
          : solid;
      const light = isSky ? 1 : 1 / (1 + awayM / 12);
      for (let channel = 0; channel < 3; channel++)
        data[(y * WIDTH + x) * 4 + channel] = colour[channel]! * light;
    }
  }
  return { width: WIDTH, height: HEIGHT, data };
}

export function simSource(pose: () => Pose, maxFps: number): Source {
  return {
    patienceMs: 3000,
    open(sink, signal) {
      const shoot = (from = pose()): void =>
        sink.shot({ bornAtMs: sharedNow(), image: () => viewFrom(from) });
      const timer = setInterval(() => shoot(), 1000 / maxFps);
      signal.addEventListener('abort', () => clearInterval(timer));
    },
  };
}
