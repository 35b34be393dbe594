/** What the words and marks on the screen mean. Each panel adds its own. */
import type { Hint } from '../../src/console/view/view.js';

const MEANINGS = {
  ARMED: 'keys can move things',
  DISARMED: 'nothing can be started',
  'E-STOP': 'all stopped, until cleared',
  ON: 'what runs; ? if gone silent',
  limit: 'share of top speed allowed',
  link: 'round trip from your keys',
  releases: 'a key is held until let go',
  repeats: 'it is held while it repeats',
  REC: 'the run is being recorded',
  sent: 'a stop that went out, but cannot be confirmed',
  acknowledged: 'a stop, confirmed',
  owed: 'a stop not yet delivered; it is tried until it is',
  controller: 'talks to the devices',
  guardian: 'stops them if that fails',
  watchdog: "a device's own timeout",
  trip: 'distance since the start; ~ if the scale is not known',
  '◌ stale': 'old values, with their age',
  '3 bad': 'replies that were unreadable',
  '–': 'not known',
  '▲ ▼': 'forward, back; or up, down',
  '● ○': 'on, off',
  '›': 'the part that keys act on',
  '── ··': 'plot: the value, and what was commanded if it differs',
  '+2┤': 'plot: the scale, which zooms',
  '⠤⠒⠉▶': 'track: the path, and the way that the vehicle faces',
  '+  +': 'track: the grid',
  guarded: 'scan: it slows and stops for what the scan shows',
};

export const hintsOf = (meanings: Readonly<Record<string, string>>): Hint[] =>
  Object.entries(meanings).map(([keys, text]) => ({ keys, text }));

export const LEGEND = hintsOf(MEANINGS);

export const TIMELINE_LEGEND = hintsOf({ E: 'an e-stop', S: 'a forced stop', M: 'a marker' });
