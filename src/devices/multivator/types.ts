/** `Unset` is the mode after boot. It refuses `DiagSet` and every `Process` command. */
export type Mode = 'Unset' | 'Processing' | 'Diagnostics';

/** A height of 0–100, or STOP. */
export type Target = number | 'STOP';

/** A tiller or the hitch. */
export interface Lift {
  /** Can exceed 100. */
  height: number;
  target: Target;
  /** -1 lowering, 0 still, 1 raising. */
  dh: number;
  /** Milliseconds until the target changes by itself. Advisory, and can be negative. */
  until?: number | undefined;
}

export interface Sprayer {
  on: boolean;
  until?: number | undefined;
}

export type Plant = 'foxtail' | 'cocklebur' | 'ragweed' | 'corn';

export type SettingName =
  | 'Precision'
  | 'KeepAliveTimeout'
  | 'ResponseDelay'
  | 'TillerAccuracy'
  | 'TillerRaiseTime'
  | 'TillerLowerTime'
  | 'TillerLoweredHeight'
  | 'TillerRaisedHeight'
  | 'HitchLoweredHeight'
  | 'HitchRaisedHeight'
  | 'HitchAccuracy';
