/** Everything the components are given. */
import type { Area } from '../../camera/drawing/codes.js';
import type { ScanPicture } from '../../client/protocol/scans.js';
import type { DeviceView, LogEntry, Snapshot, WireFrame } from '../../client/protocol/snapshot.js';
import type { Question } from '../../devices/controls.js';
import type { Terminal } from '../terminal/modes.js';
import type { CheckCard } from './check-card.js';
import type { Past } from './history.js';

export interface Hint {
  readonly keys: string;
  readonly text: string;
}

export interface Notice {
  readonly level: 'hint' | 'warn' | 'alarm';
  readonly text: string;
}

export interface Wire {
  readonly type: 'wire';
  readonly frames: readonly WireFrame[];
  /** Holds the frames that were on screen. `back` is how far they are scrolled. */
  readonly paused: boolean;
  readonly back: number;
  readonly hideRoutine: boolean;
}

/** What is open beside the focused panel. Driving goes on, except in the guided check. */
export type Aside = Wire | { readonly type: 'page'; readonly page: string } | { readonly type: 'check' };

/** What has the keyboard to itself. With `moves`, an answer can move, arm or clear something. */
export type Dialog =
  /** `down` is how far it is scrolled. */
  | { readonly type: 'help'; readonly down: number }
  | {
      readonly type: 'confirm';
      readonly question: string;
      readonly moves: boolean;
      readonly accept: () => void;
      /** Why the question no longer stands, if that is so. It is then closed. */
      readonly outdated?: () => string | undefined;
    }
  | {
      readonly type: 'choose';
      readonly question: string;
      readonly choices: readonly {
        readonly digit: number;
        readonly label: string;
        readonly accept: () => void;
      }[];
      readonly moves: boolean;
    }
  | { readonly type: 'run-name'; readonly typed: string }
  | {
      readonly type: 'ask';
      readonly question: Question<object>;
      readonly typed: string;
      readonly moves: boolean;
    };

export interface Timeline {
  readonly startMs: number;
  readonly endMs: number;
  readonly positionMs: number;
  readonly speed: number;
  readonly paused: boolean;
  readonly marks: readonly { readonly timeMs: number; readonly kind: 'estop' | 'forced' | 'marker' }[];
}

/** Whose keys would move the chosen vehicle, were it armed and live, and no program allowed. */
export type Driver =
  { readonly type: 'operator' | 'paused' | 'nobody' } | { readonly type: 'other'; readonly name: string };

export interface CameraView {
  /** Its host and port. */
  readonly place: string;
  readonly large: boolean;
  readonly required: boolean;
  readonly fresh: boolean;
  /** Why no frames come. Empty if there is no known reason. */
  readonly trouble: string;
  /** The age is null before the first frame. */
  readonly figures: { readonly ageMs: number | null; readonly framesPerS: number };
}

export interface Scene {
  readonly snapshot: Snapshot;
  /** Set when the whole snapshot is out of date: a word for the banner, and its age. */
  readonly outage: { readonly label: string; readonly ageS: number } | null;
  readonly focus: string;
  /** Each panel's own state, by device. */
  readonly ui: Readonly<Record<string, object>>;
  readonly history: Readonly<Record<string, Past>>;
  /** The latest scan of each vehicle that has had one. */
  readonly scans?: Readonly<Record<string, ScanPicture>>;
  readonly aside: Aside | null;
  /** Only while the guided check is open. */
  readonly check?: CheckCard;
  readonly dialog: Dialog | null;
  readonly notices: readonly Notice[];
  readonly log: readonly LogEntry[];
  /** How many of the newest entries are scrolled out of sight. */
  readonly logBack: number;
  readonly driver: Driver;
  /** The banner's account of the terminal, such as "link 18 ms repeats". */
  readonly input: string;
  /** On a link that cannot be measured, the seconds until what was left on is made safe. */
  readonly offInS: number | null;
  readonly observing: boolean;
  /** The footer's two rows. The first hint of `main` always stays, and so do its last two if they can. */
  readonly hints: { readonly panel: readonly Hint[]; readonly main: readonly Hint[] };
  /** For a newcomer: those of the three main keys that have never been used. */
  readonly firstKeys: readonly Hint[];
  readonly help: readonly { readonly title: string; readonly hints: readonly Hint[] }[];
  readonly timeline: Timeline | null;
  readonly camera?: CameraView | undefined;
}

export type Sized<Shown> = Shown & { readonly columns: number; readonly rows: number };

export type View = Sized<Scene>;

export type { DeviceView };

/** What the keys and the mouse need to know of the frame on screen. */
export interface Geometry {
  /** The device that is drawn at a cell, and whether the cell is in the open page or wire view. */
  at(column: number, row: number): { readonly device: string | undefined; readonly aside: boolean };
  /** How far the help, the log and a check's result can be scrolled. */
  reach(): { readonly help: number; readonly log: number; readonly check?: number };
  /** The cells that are kept for the camera's picture, if any are. */
  cameraBox?(): Area | undefined;
}

export interface Screen<Shown = Scene> extends Geometry {
  show(view: Sized<Shown>): void;
  /** Makes the next frame a whole one. */
  invalidate(): void;
}

/** Puts the components on a terminal. The command line hands it in, so the console imports none of them. */
export type Mount<Shown = Scene> = (
  first: Sized<Shown>,
  terminal: Terminal,
  onError: (error: Error) => void,
) => Screen<Shown>;
