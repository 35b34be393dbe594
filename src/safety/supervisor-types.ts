/** The supervisor's state, the events that it takes and the effects that it gives. */
import type { Cause, Halt, Refusal, Revocation } from './causes.js';
import type { Latch } from './latch.js';

export type Mode = 'disarmed' | 'armed' | 'estop';
export type CommandKind = 'query' | 'stop' | 'setting' | 'motion';

/** Each axis is -1 to 1, left positive. */
export interface Drive {
  readonly forward: number;
  readonly turn: number;
  /** Left out when it is 0. A vehicle that cannot move sideways ignores it. */
  readonly sideways?: number | undefined;
}

export interface Speeds {
  readonly mps: number;
  readonly radps: number;
  /** Left positive, and left out when it is 0. */
  readonly sidewaysMps?: number | undefined;
}

/** Motion that ends unless it is renewed: driving, as shares of the limit or in SI units, or a held command. */
export type Motion<Command = string> = Drive | Speeds | { readonly command: Command };

export interface Sent {
  readonly device: string;
  readonly atMs: number;
  /** The program that sent it. There is none for the operator. */
  readonly program?: number | undefined;
}

export interface Intent<Command> extends Sent {
  readonly motion: Motion<Command>;
  /** Names the key press behind this intent. Renewals repeat it. */
  readonly press: string;
  /** An operator's may be shorter than the lifetime, where the link is steady. A program's is its timeout. */
  readonly lifeMs?: number | undefined;
  /** The share of the speed limit that it may use. */
  readonly pace?: number | undefined;
}

export interface State<Command = string> {
  readonly mode: Mode;
  /** Under an e-stop, the first of the latch's causes. */
  readonly cause: Cause;
  readonly latch: Latch;
  readonly limitPercent: number;
  readonly driven: string | null;
  readonly intent: Intent<Command> | null;
  /** The newest press seen. Once its motion has ended or been refused, its renewals are ignored. */
  readonly lastPress: string | null;
  readonly operatorAtMs: number;
  /** The share of the speed limit that the operator's link allows a program. */
  readonly pace: number;
  readonly linked: readonly string[];
  /** Devices set going since arming. */
  readonly commanded: readonly string[];
  /** Vehicles whose obstacle limit the operator has overridden since arming. */
  readonly overridden: readonly string[];
  /** The program that may move things. Its silence counts only from its first motion. */
  readonly program: {
    readonly id: number;
    readonly heardAtMs: number | null;
    readonly leftOn: readonly string[];
  } | null;
}

export type Event<Command = string> =
  | { type: 'estop'; cause: Cause; byOperator?: boolean }
  | { type: 'disarm'; cause: Cause }
  | { type: 'arm'; atMs: number; by?: string | undefined }
  /** With a `serial`, it is refused if another e-stop has come since. */
  | { type: 'clear'; atMs: number; by?: string | undefined; serial?: number | undefined }
  | { type: 'alive'; atMs: number; pace?: number | undefined }
  | { type: 'limit'; steps: number }
  | { type: 'override'; device: string; on: boolean; atMs: number }
  | { type: 'select' | 'linkUp'; device: string }
  | { type: 'linkLost'; device: string; cause: Cause; estop: boolean }
  | ({ type: 'intent' } & Intent<Command>)
  | ({ type: 'command'; kind: CommandKind } & Sent)
  | { type: 'allow' | 'heard'; program: number; atMs: number }
  | { type: 'revoke'; why: Revocation }
  /** `release` ends the operator's own motion. `stop` ends whatever is being driven, by anyone. */
  | { type: 'release' | 'stop' | 'tick' };

export type Effect<Command = string> =
  | { type: 'move'; device: string; motion: Motion<Command>; limit: number }
  | { type: 'halt'; device: string; press: string; why: Halt }
  | { type: 'makeSafe'; device: string }
  | { type: 'revoked'; program: number; why: Revocation }
  | { type: 'estop' };

export interface Step<Command = string> {
  readonly state: State<Command>;
  readonly effects: readonly Effect<Command>[];
  /** Set when the event was turned down. */
  readonly refusal?: Refusal;
}
