/** Everything the components are given. */
import type { DeviceView, LogEntry, Snapshot, WireFrame } from '../../client/snapshot.js';
import type { Question } from '../../devices/controls.js';
import type { Mark } from '../../recording/reader.js';
import type { Terminal } from '../terminal/modes.js';
import type { Past } from './history.js';

export interface Hint {
  readonly keys: string;
  readonly text: string;
}

export interface Notice {
  readonly level: 'hint' | 'warn' | 'alarm';
  readonly text: string;
}

export type Dialog =
  /** `down` is how far it is scrolled. */
  | { readonly type: 'help'; readonly from?: Dialog | null; readonly down?: number }
  | { readonly type: 'page'; readonly page: string }
  /** `paused` holds the frames that were on screen, and `back` is how far they are scrolled. */
  | {
      readonly type: 'wire';
      readonly frames: readonly WireFrame[];
      readonly paused: boolean;
      readonly back: number;
    }
  | {
      readonly type: 'confirm';
      readonly question: string;
      /** Saying yes can move, arm or clear something. */
      readonly moves: boolean;
      readonly accept: () => void;
      readonly from?: Dialog | null;
    }
  | {
      readonly type: 'choose';
      readonly question: string;
      readonly choices: readonly { readonly label: string; readonly accept: () => void }[];
      readonly moves: boolean;
      readonly from: Dialog | null;
    }
  | {
      readonly type: 'ask';
      readonly question: Question<unknown>;
      readonly typed: string;
      readonly moves: boolean;
      readonly from: Dialog | null;
    };

export interface Timeline {
  readonly startMs: number;
  readonly endMs: number;
  readonly positionMs: number;
  readonly speed: number;
  readonly paused: boolean;
  readonly marks: readonly Mark[];
}

/** Whose keys would move the chosen vehicle, were it armed and live, and no program allowed. */
export type Driver =
  { readonly type: 'operator' | 'paused' | 'nobody' } | { readonly type: 'other'; readonly name: string };

export interface Scene {
  readonly snapshot: Snapshot;
  /** Set when the whole snapshot is out of date: a word for the banner, and its age. */
  readonly outage: { readonly label: string; readonly ageS: number } | null;
  readonly focus: string;
  /** Each panel's own state, by device. */
  readonly ui: Readonly<Record<string, object>>;
  readonly history: Readonly<Record<string, Past>>;
  readonly dialog: Dialog | null;
  readonly notices: readonly Notice[];
  readonly log: readonly LogEntry[];
  /** How many of the newest entries are scrolled out of sight. */
  readonly logBack: number;
  readonly driver: Driver;
  /** The banner's account of the terminal, such as "link 18 ms repeats". */
  readonly input: string;
  readonly observing: boolean;
  /** The footer's two rows. The first hint of `main` always stays, and so do its last two if they can. */
  readonly hints: { readonly panel: readonly Hint[]; readonly main: readonly Hint[] };
  readonly help: readonly { readonly title: string; readonly hints: readonly Hint[] }[];
  readonly timeline: Timeline | null;
}

export interface View extends Scene {
  readonly columns: number;
  readonly rows: number;
}

export type { DeviceView };

export interface Screen {
  show(view: View): void;
  /** Makes the next frame a whole one. */
  invalidate(): void;
}

/** Puts the components on a terminal. The command line hands it in, so the console imports none of them. */
export type Mount = (first: View, terminal: Terminal, onError: (error: Error) => void) => Screen;
