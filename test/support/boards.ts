/** Boards with a given profile, for the tests that every device shares. */
import * as files from '../../src/config/toml-file.js';
import { board } from '../../src/devices/board/index.js';
import { voiceOf } from '../../src/devices/board/profile.js';
import { parseProfile } from '../../src/devices/board/profile-file.js';
import { SHIPPED } from '../../src/devices/board/shipped.js';

export const LEAST = `version = 1
title = "My rover"
baud = 57600
line_end = "\\r"
drive = "m {left} {right}"
max = 200
stop = "m 0 0"
watchdog_ms = 0
`;

/** From a shipped profile's name, or a profile's text. */
export const profileFrom = (given) => parseProfile(files, SHIPPED.get(given) ?? given, 'rover.toml');

/** Give it to `wired` as `device`. It counts as mute if nothing that it says shows that a stop has arrived. */
export function boardWith(given) {
  const profile = profileFrom(given);
  return {
    ...board,
    id: 'board',
    title: profile.title,
    profile,
    mute: voiceOf(profile) !== 'answers',
    simulator: (flags) => board.simulator(flags, { profile_data: profile }),
  };
}

export const BOARDS = [...SHIPPED.keys(), LEAST].map(boardWith);
