import { round } from '../../base/range.js';
import { now } from '../../base/time.js';
import type { AllState, Message } from './messages.js';
import type { Settings, Telemetry } from './schema.js';

/** The latest measurements, their ages, and the alarms that they raise. */
export class Readings {
  readonly #settings: Settings;
  readonly #motorIds: number[];
  speedMps: number | null = null;
  #battery: { volts: number; atMs: number } | undefined;
  readonly #motors = new Map<number, AllState & { atMs: number }>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.#motorIds = [settings.allstate_motor_left, settings.allstate_motor_right];
  }

  take(message: Message): void {
    if (message.type === 'VehicleSpeed') this.speedMps = round(message.mps, 3);
    if (message.type === 'BatteryVoltage') this.#battery = { volts: round(message.volt, 2), atMs: now() };
    if (message.type === 'AllState' && this.#motorIds.includes(message.id)) {
      this.#motors.set(message.id, { ...message, atMs: now() });
    }
  }

  view(): Pick<Telemetry, 'speedMps' | 'battery' | 'motors'> {
    const staleS = (atMs: number, rateHz: number): number | null =>
      now() - atMs > Math.max(1000, 3000 / rateHz) ? round((now() - atMs) / 1000) : null;
    const battery = this.#battery;
    return {
      speedMps: this.speedMps,
      battery: battery
        ? { volts: battery.volts, staleS: staleS(battery.atMs, this.#settings.battery_rate_hz) }
        : null,
      motors: this.#motorIds.map((id) => {
        const motor = this.#motors.get(id);
        if (!motor) return { id, state: null };
        const state = {
          positionDeg: round(motor.position_deg, 1),
          speedRpm: round(motor.speed_rpm),
          currentA: round(motor.current_A, 2),
          temperatureC: round(motor.temperature_C, 1),
          errorBits: motor.error_code,
          staleS: staleS(motor.atMs, this.#settings.allstate_rate_hz),
        };
        return { id, state };
      }),
    };
  }

  alarms(): string[] {
    const { low_battery_v, high_temperature_c, error_mask } = this.#settings;
    const alarms: string[] = [];
    if (this.#battery && this.#battery.volts < low_battery_v)
      alarms.push(`battery below ${low_battery_v} V; charge it`);
    for (const { id, temperature_C, error_code } of this.#motors.values()) {
      if (temperature_C > high_temperature_c)
        alarms.push(`motor ${id} above ${high_temperature_c} °C; let it cool`);
      if (error_code & error_mask) alarms.push(`motor ${id} reports error 0x${error_code.toString(16)}`);
    }
    return alarms;
  }
}
