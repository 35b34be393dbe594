import { line, read } from './protocol.js';
import type { Session } from './session.js';
import type { Lift, Mode, SettingName, Sprayer } from './types.js';

/** Typed reads and checked writes. The session has already matched each reply to its shape. */
export const ask = {
  mode: async (session: Session): Promise<Mode> => read.mode(await session.request('GetState Mode'))!,
  hitch: async (session: Session): Promise<Lift> => read.lift(await session.request('GetState Hitch'))!,
  tiller: async (session: Session, id: number): Promise<Lift> =>
    read.lift(await session.request(line.getTiller(id)))!,
  sprayer: async (session: Session, id: number): Promise<Sprayer> =>
    read.sprayer(await session.request(line.getSprayer(id)))!,
  setting: async (session: Session, name: SettingName): Promise<number> =>
    Number(await session.request(line.getSetting(name))),
};

/** The read waits for the write's reply: sent together, it could report the value from before. */
export async function writeSetting(session: Session, name: SettingName, value: number): Promise<void> {
  await session.request(line.setSetting(name, value));
  const stored = await ask.setting(session, name);
  if (stored !== value) throw new Error(`${name} reads back as ${stored}, not ${value}`);
}
