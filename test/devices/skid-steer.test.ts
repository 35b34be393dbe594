import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deviceNamed } from '../../src/devices/index.js';
import { outputsFor, skidTravel } from '../../src/devices/skid-steer.js';
import { pass, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const SCALE = { full_speed_mps: 2, track_m: 0.5 };

it('gives any velocity within the limit, and the same curve beyond it, however the sides are wired', () => {
  const hundredths = (min, max) => fc.integer({ min, max }).map((value) => value / 100);
  const wiring = fc.record({
    invert_left: fc.boolean(),
    invert_right: fc.boolean(),
    swap_sides: fc.boolean(),
  });
  fc.assert(
    fc.property(
      hundredths(-300, 300),
      hundredths(-900, 900),
      hundredths(0, 100),
      wiring,
      (mps, radps, most, skid) => {
        const outputs = outputsFor(mps, radps, most, { ...skid, ...SCALE });
        const travel = skidTravel(outputs, { ...skid, ...SCALE }, '');
        const share = Math.min(1, (most * 2) / (Math.abs(mps) + Math.abs(radps) / 4) || 0);
        expect(Math.max(...outputs.map(Math.abs))).toBeLessThanOrEqual(most + 1e-9);
        expect(travel.mps).toBeCloseTo(mps * share);
        expect(travel.radps).toBeCloseTo(radps * share);
      },
    ),
  );
});

describe.each([
  ['suspension', { max_speed: 100 }, [16, 48], [50, 50]],
  ['battlecreek', { max_power: 800 }, [125, 375], [400, 400]],
])('%s', (id, most, curving, limited) => {
  const outputs = ({ commandedLeft, commandedRight }) => [commandedLeft, commandedRight];

  it('takes no velocity without a scale', async () => {
    const { session, adapter } = await wired(id);
    expect(adapter.velocity).toBeUndefined();
    expect(deviceNamed(id).travel(adapter.telemetry(), session.settings).toScale).toBe(false);
  });

  it('drives in metres with one, within the limit, and its track is to scale', async () => {
    const { session, adapter } = await wired(id, { settings: { ...SCALE, ...most } });
    session.move({ mps: 0.5, radps: 1 }, 1);
    await pass(150);
    expect(outputs(adapter.telemetry())).toEqual(curving);
    expect(deviceNamed(id).travel(adapter.telemetry(), session.settings)).toMatchObject({
      mps: expect.closeTo(0.5, 1),
      radps: expect.closeTo(1, 1),
      toScale: true,
    });
    session.move({ mps: 9, radps: 0 }, 0.5);
    expect(outputs(adapter.telemetry())).toEqual(limited);
  });

  it('refuses half a scale', () => {
    expect(() => deviceNamed(id).settings.parse({ track_m: 0.5 })).toThrow('set both, or neither');
  });
});
