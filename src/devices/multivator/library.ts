/** `roverdeck/multivator`: a typed client for every command and state. */
import { wholeInRange } from '../../base/range.js';
import { guardExit } from '../exit-guard.js';
import { trueOrFalse } from '../options.js';
import { awaitReady, tcpLink } from '../tcp-client.js';
import { DEFAULT_PORT, LANES, line, plantBit, PLANTS, SPRAYERS, TILLERS } from './protocol.js';
import { ask, writeSetting } from './queries.js';
import { Session } from './session.js';
import type { Lift, Mode, Plant, SettingName, Sprayer, Target } from './types.js';

export type { Lift, Mode, Plant, SettingName, Sprayer, Target };

/** Every call rejects on a bad value before it sends a byte, on a refusal, and while the link is down. */
export interface MultivatorClient {
  /** Trips the hardware latch, then makes safe. Rejects if the board did not acknowledge. */
  estop(): Promise<void>;
  /** Diagnostics mode, sprayers off, tillers and hitch stopped. */
  makeSafe(): Promise<void>;
  /** The client also does this by itself. */
  keepAlive(): Promise<void>;
  /** Moves things, even when the mode does not change. */
  setMode(mode: 'Processing' | 'Diagnostics'): Promise<void>;
  getMode(): Promise<Mode>;
  getHitch(): Promise<Lift>;
  getTiller(id: number): Promise<Lift>;
  getSprayer(id: number): Promise<Sprayer>;
  getSetting(name: SettingName): Promise<number>;
  /** Writes it and reads it back. */
  setSetting(name: SettingName, value: number): Promise<void>;
  setHitch(target: Target): Promise<void>;
  setTillers(ids: readonly number[], target: Target): Promise<void>;
  setSprayers(ids: readonly number[], on: boolean): Promise<void>;
  /** The plants in five lanes, left to right: tiller 0, left row, tiller 1, right row, tiller 2. */
  process(lanes: readonly (readonly Plant[])[]): Promise<void>;
  raiseHitch(): Promise<void>;
  lowerHitch(): Promise<void>;
  /** Makes safe if this client set anything going, then disconnects. */
  close(): Promise<void>;
}

export interface ConnectOptions {
  /** Called when the link is lost. The client then reconnects by itself and e-stops the board. */
  onLost?: (reason: string) => void;
  /** Also make safe when the program ends by a signal, an uncaught error or `process.exit`. Default false. */
  stopOnExit?: boolean;
}

function maskOf(name: string, ids: readonly number[], count: number): number {
  return ids.reduce((mask, id) => mask | (1 << wholeInRange(name, id, 0, count - 1)), 0);
}

function digitsOf(lanes: readonly (readonly Plant[])[]): number {
  if (lanes.length !== LANES.length)
    throw new RangeError(`there must be ${LANES.length} lanes, got ${lanes.length}`);
  const bits = lanes.flatMap((plants, lane) =>
    plants.map((plant) => {
      if (!PLANTS.includes(plant))
        throw new RangeError(`a plant must be one of ${PLANTS.join(', ')}, got ${plant}`);
      return plantBit(lane, PLANTS.indexOf(plant));
    }),
  );
  return bits.reduce((all, bit) => all | bit, 0);
}

/** Connects to HOST or HOST:PORT, and only reads until told otherwise. */
export async function connect(
  address: string,
  { onLost, stopOnExit = false }: ConnectOptions = {},
): Promise<MultivatorClient> {
  trueOrFalse('stopOnExit', stopOnExit);
  const link = tcpLink(address, DEFAULT_PORT);
  link.on('down', (reason) => session.ready && queueMicrotask(() => onLost?.(reason)));
  const session = new Session(link, { up() {}, down() {}, received() {} });
  await awaitReady(link, session, `${address} does not answer as a multivator; check the address`);

  let commanded = false;
  let closing: Promise<void> | undefined;
  const send = async (build: () => string, moves = true): Promise<void> => {
    const text = build();
    if (closing && moves) throw new Error('the client is closed');
    commanded ||= moves;
    await session.request(text, moves);
  };
  const confirmed = async (stop: () => Promise<string>): Promise<void> => {
    commanded = false;
    if ((await stop()) === 'acknowledged') return;
    commanded = true;
    throw new Error('the board did not acknowledge the stop');
  };
  const makeSafe = (): Promise<void> => confirmed(() => session.makeSafe());

  async function disconnect(): Promise<void> {
    try {
      if (commanded) await makeSafe();
    } finally {
      session.dispose();
      await link.close();
      unguard?.();
    }
  }
  const close = (): Promise<void> => (closing ??= disconnect());
  const unguard = stopOnExit
    ? guardExit({ close, stopNow: () => commanded && session.makeSafe() })
    : undefined;

  return {
    estop: () => confirmed(() => session.estop()),
    makeSafe,
    keepAlive: () => send(() => 'KeepAlive', false),
    setMode: (mode) => send(() => line.setMode(mode)),
    getMode: () => ask.mode(session),
    getHitch: () => ask.hitch(session),
    getTiller: (id) => ask.tiller(session, id),
    getSprayer: (id) => ask.sprayer(session, id),
    getSetting: (name) => ask.setting(session, name),
    setSetting: (name, value) => writeSetting(session, name, value),
    setHitch: (target) => send(() => line.setHitch(target), target !== 'STOP'),
    setTillers: (ids, target) =>
      send(() => line.setTillers(maskOf('tiller', ids, TILLERS), target), target !== 'STOP'),
    setSprayers: (ids, on) => send(() => line.setSprayers(maskOf('sprayer', ids, SPRAYERS), on), on),
    process: (lanes) => send(() => line.process(digitsOf(lanes))),
    raiseHitch: () => send(() => 'ProcessRaiseHitch'),
    lowerHitch: () => send(() => 'ProcessLowerHitch'),
    close,
  };
}
