import { beforeEach, describe, expect, it } from 'vitest';
import { FleetApp } from '../../components/fleet/fleet-app.js';
import { layOut, robotAt } from '../../components/fleet/page.js';
import { running } from '../support/fleet.js';
import { pass, useFakeClock } from '../support/in-memory.js';
import { frameOf } from '../support/render.js';

useFakeClock();

const [NARROW, USUAL, WIDE] = [
  [50, 16],
  [80, 24],
  [130, 26],
].map(([columns, rows]) => ({ columns, rows }));
const frame = (list, size) => frameOf(<FleetApp page={layOut(list, size)} />, size);

describe('a fleet of four', () => {
  let fleet;
  beforeEach(async () => {
    fleet = await running(4);
  });

  it('shows each robot on a row, and a wide terminal their speeds', async () => {
    for (let slot = 0; slot < 6; slot++) await pass(500).then(fleet.rows);
    fleet.cars[2].program.send({ type: 'estop', cause: 'lidar lost' });
    await fleet.press('2');
    fleet.hold('s');
    for (let slot = 0; slot < 8; slot++) await pass(500).then(fleet.rows);
    const [usual, wide] = [USUAL, WIDE].map((size) => frame(fleet.scene().list, size));
    expect(usual).toMatch(/^ FLEET {2}1 E-STOP · 3 moving/);
    expect(usual).toMatch(/›2 car2 +ARMED +you +▼ 1.00 m\/s +12.\d V +\d+ m +\d+ ms/);
    expect(usual).toContain('lidar lost');
    expect([usual, wide].map((text) => text.includes('Speed of robots 1 to 4'))).toEqual([false, true]);
    expect(usual).toMatchSnapshot();
    expect(wide).toMatchSnapshot();
  });

  it('marks what is old and what is owed, however narrow', async () => {
    fleet.cars[1].cut();
    fleet.cars[3].link.delayMs.fill(60_000);
    await pass(2000);
    fleet.fleet.estop('Space pressed');
    await pass(900);
    const list = JSON.parse(JSON.stringify(fleet.scene().list).replace(/by [^"]+ \(\d+\)/g, 'by ada'));
    const [narrow, usual] = [NARROW, USUAL].map((size) => frame(list, size));
    expect(usual).toMatch(/car2 +UNREACHABLE +planner\? +▲ 0.\d\d m\/s\? .* 3 s old +NOT DELIVERED/);
    expect(narrow).toMatch(/^ FLEET {2}2 NOT DELIVERED/);
    expect(narrow).toMatch(/car4 +FROZEN .*NOT DELIVERED/);
    expect(narrow).toMatchSnapshot();
    expect(usual).toMatchSnapshot();
  });

  it('fills any screen exactly, and keeps the e-stop key on it', async () => {
    await fleet.press(' ', 'r');
    for (const [columns, rows] of [
      [20, 4],
      [30, 7],
      [60, 10],
      [100, 14],
      [200, 60],
    ]) {
      const lines = frame(fleet.scene().list, { columns, rows }).split('\n');
      expect([lines.length, lines.at(-1)]).toEqual([rows, expect.stringContaining('SPACE e-stop all')]);
      expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(columns);
    }
  });
});

it('scrolls a hundred robots, and names the trouble that is out of sight', async () => {
  const { scene } = await running(1);
  const { list } = scene();
  const robots = Array.from({ length: 100 }, (_, index) => ({
    ...list.robots[0],
    number: index + 1,
    label: `car${index + 1}`,
    ...(index === 2 && { level: 'alarm', note: 'KMC: battery low' }),
    ...(index > 96 && {
      level: 'lost',
      state: 'UNREACHABLE',
      old: true,
      moving: false,
      note: 'No route to host',
    }),
  }));
  const scrolled = { ...list, robots, selected: 50 };
  const text = frame(scrolled, USUAL);
  expect(text).toMatch(/^ FLEET {2}3 UNREACHABLE · 1 in alarm/);
  expect(text).toContain('car98, car99, car100: UNREACHABLE, No route to host');
  expect(text).toContain('car3: KMC: battery low');
  expect(
    robotAt(
      layOut(scrolled, USUAL),
      text.split('\n').findIndex((line) => line.startsWith('›')),
    ),
  ).toBe('50');
  expect(text).toMatchSnapshot();
});
