import type { Drive } from './supervisor.js';

export interface PadSettings {
  readonly dead_zone: number;
  readonly expo: number;
  readonly forward_axis: number;
  readonly turn_axis: number;
  readonly invert_forward: boolean;
  readonly invert_turn: boolean;
  /** Each of these five is -1 where it is not used. */
  readonly sideways_axis: number;
  readonly throttle_axis: number;
  readonly reverse_axis: number;
  readonly slow_button: number;
  readonly full_button: number;
  readonly slow_share: number;
  readonly cruise_share: number;
  readonly enable_button: number;
  readonly estop_button: number;
}

export interface PadEvent {
  readonly type: 'axis' | 'button';
  readonly number: number;
  /** An axis runs from -1 to 1. A button is 1 while down. */
  readonly value: number;
  /** Linux reports the state of every control when the device is opened. Nobody moved anything. */
  readonly initial: boolean;
}

/** An axis this near its centre counts as at rest, even with a smaller dead zone. */
const NEAR_REST = 0.15;

/** What a gamepad's axes and buttons ask for. Pure. */
export class Pad {
  /** Only the axes that have been seen at rest: some pads report full deflection until first moved. */
  readonly #axes = new Map<number, number>();
  readonly #buttons = new Set<number>();

  constructor(readonly settings: PadSettings) {}

  get motion(): Drive {
    const { forward_axis, turn_axis, throttle_axis, reverse_axis, invert_forward, invert_turn } =
      this.settings;
    const pushing = throttle_axis < 0 ? forward_axis : throttle_axis;
    const forward = this.#read(pushing);
    // The sideways axis has a default, which gives way to any other use of that axis.
    const { sideways_axis } = this.settings;
    const sideways = [pushing, turn_axis, reverse_axis].includes(sideways_axis)
      ? 0
      : this.#read(sideways_axis);
    return {
      forward: Math.max(-1, forward - this.#read(reverse_axis)) * (invert_forward ? -1 : 1) + 0,
      turn: this.#read(turn_axis) * (invert_turn ? -1 : 1) + 0,
      ...(sideways !== 0 && { sideways }),
    };
  }

  /** The share of the speed limit that its buttons choose. */
  get pace(): number {
    const { slow_button, full_button, slow_share, cruise_share } = this.settings;
    if (this.#buttons.has(slow_button)) return slow_share;
    return full_button < 0 || this.#buttons.has(full_button) ? 1 : cruise_share;
  }

  take({ type, number, value }: PadEvent): void {
    if (type === 'button') return void (value ? this.#buttons.add(number) : this.#buttons.delete(number));
    // A trigger rests at one end. On a stick, up and left are negative.
    const { throttle_axis, reverse_axis, dead_zone } = this.settings;
    const share = number === throttle_axis || number === reverse_axis ? (value + 1) / 2 : -value;
    if (this.#axes.has(number) || Math.abs(share) <= Math.max(NEAR_REST, dead_zone))
      this.#axes.set(number, share);
  }

  reset(): void {
    this.#axes.clear();
    this.#buttons.clear();
  }

  #read(axis: number): number {
    const { dead_zone, expo } = this.settings;
    const share = this.#axes.get(axis) ?? 0;
    const size = Math.max(0, Math.abs(share) - dead_zone) / (1 - dead_zone);
    return (Math.sign(share) * Math.round(((1 - expo) * size + expo * size ** 3) * 1000)) / 1000;
  }
}
