/** `numbered` is the paper's, `named` its library's, `battlehill` that of the server that shipped. */
export type Dialect = 'numbered' | 'named' | 'battlehill';

export type MotorCommand =
  | { readonly mode: 'off' }
  /** -1000 to 1000. */
  | { readonly mode: 'power'; readonly power: number }
  /** Ticks per second, -1500 to 1500. */
  | { readonly mode: 'velocity'; readonly velocity: number; readonly openLoop?: boolean }
  /** A goal in ticks, and a speed of 1 to 1500 ticks per second. */
  | {
      readonly mode: 'position';
      readonly position: number;
      readonly velocity: number;
      readonly openLoop?: boolean;
    };

/** A field is null where the dialect does not report it, or reports it wrongly. */
export interface MotorState {
  mode: MotorCommand['mode'];
  openLoop: boolean | null;
  position: number | null;
  velocity: number | null;
  power: number | null;
}

/** Each list is empty until its first message. */
export interface RobotState {
  motors: MotorState[];
  servos: number[];
  analog: number[];
  pullups: boolean[];
  /** battlehill cannot read an output: its level is as this client set it, and false if it has not. */
  digital: boolean[];
  outputs: boolean[];
  batteryV: number | null;
}
