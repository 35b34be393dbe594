/** Devices wired to their simulators in memory, under a fake clock. */
import { afterEach, beforeEach, vi } from 'vitest';
import { DeviceSession } from '../../src/devices/device-session.js';
import { deviceNamed } from '../../src/devices/index.js';
import { byteByByte } from './bytes.js';

export const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

export function useFakeClock() {
  beforeEach(() => {
    vi.useFakeTimers();
    // The precise ticker's last wait would be a real one.
    vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
  });
  afterEach(() => {
    vi.clearAllTimers();
    // A spy on a fake timer would put the fake back, so spies go first.
    vi.restoreAllMocks();
    vi.useRealTimers();
  });
}

/** A cable that tests can cut, clog, split and add noise to. */
export function cable(simulator) {
  /** The open connections, oldest first. An adapter may open a second one for a moment. */
  const ends = new Set();
  let latest;
  const wire = {
    plugged: true,
    /** How many bytes the next writes may take. */
    room: Infinity,
    split: false,
    /** How long bytes from the device take. */
    delayMs: 1,
    /** Writes succeed and never arrive, as on a link that has died unnoticed. */
    swallows: false,
    /** Nothing more comes from the device. */
    deaf: false,
    /** How many of the next bytes are lost on the way. */
    loses: 0,
    discards: 0,
    dials: 0,
    sent: [],
    text: () => wire.sent.map(String).join(''),
    hex: () => wire.sent.map((frame) => frame.toString('hex')),
    inject: (data) => ([...ends][0] ?? latest).data(Buffer.from(data)),
    unplug() {
      wire.plugged = false;
      for (const end of [...ends]) end.closed('unplugged');
    },
    async dial(next) {
      wire.dials++;
      if (!wire.plugged) throw new Error('unplugged');
      const end = {
        data: (data) => wire.deaf || next.data(data),
        closed: (reason) => next.closed(reason),
      };
      ends.add((latest = end));
      const handler = simulator?.accept({
        write: (data) =>
          setTimeout(() => (wire.split ? byteByByte(data) : [data]).forEach(end.data), wire.delayMs),
        close: () => end.closed('reset'),
      });
      const close = async () => (ends.delete(end), handler?.closed?.());
      return {
        write(data) {
          if (!wire.plugged) return 0;
          const taken = Buffer.from(data.subarray(0, wire.room));
          wire.room -= taken.length;
          if (taken.length > 0) wire.sent.push(taken);
          const lost = Math.min(wire.loses, taken.length);
          wire.loses -= lost;
          if (!wire.swallows) handler?.data(taken.subarray(lost));
          return taken.length;
        },
        discard: async () => void wire.discards++,
        end: close,
        abort: close,
      };
    },
  };
  return wire;
}

export async function wired(
  id,
  { settings = {}, faults = [], simulator = undefined, open = true, device = deviceNamed(id) } = {},
) {
  const sim = simulator ?? (await device.simulator());
  for (const fault of faults) sim.faults.add(fault);
  setInterval(() => sim.tick(16), 16);
  const wire = cable(sim);
  const entry = { id, simulated: true, settings: device.settings.parse({ address: 'sim', ...settings }) };
  if (device.profile) entry.settings.profile_data = device.profile;
  const session = new DeviceSession(device, entry, wire.dial);
  if (open) {
    await session.link.open();
    await pass(300);
  }
  // As the session's own adapter, but flat, and it takes commands as text.
  const adapter = {
    ...session.adapter,
    ...session.adapter.vehicle,
    ...session.adapter.stops,
    adopt: (parts) => session.inherit(parts),
    makeSafe: () => session.adapter.stops.send('safe', session.stops.inherited),
    estop: () => session.adapter.stops.send('estop', session.stops.inherited),
    hold: (text, limit = 1) => session.move({ command: session.parse(text) }, limit),
    execute: async (text) => session.execute(session.parse(text)),
  };
  return { session, adapter, sim, wire, entry };
}

/** Lets the clock run until a promise has settled. */
export async function settle(promise) {
  let done = false;
  const watched = promise.finally(() => (done = true));
  watched.catch(() => {});
  for (let waited = 0; !done && waited < 10_000; waited += 5) await pass(5);
  return watched;
}
