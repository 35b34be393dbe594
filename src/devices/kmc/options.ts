import { inRange, wholeInRange } from '../../base/range.js';
import { BAUD_RANGE } from '../../transport/serial.js';

export interface SerialPortOptions {
  baudrate: number;
  hw_flow_control: boolean;
  rts_always_on: boolean;
}

export interface StreamOptions {
  control_rate_hz: number;
  vehicle_speed_rate_hz: number;
  poll_battery: boolean;
  battery_rate_hz: number;
  poll_allstate: boolean;
  allstate_rate_hz: number;
  allstate_motor_left: number;
  allstate_motor_right: number;
  command_timeout_ms: number;
  stop_burst_count: number;
  realtime_priority: number;
  cpu_affinity: number;
}

export const SERIAL_DEFAULTS: SerialPortOptions = {
  baudrate: 115200,
  hw_flow_control: true,
  rts_always_on: true,
};

export const STREAM_DEFAULTS: StreamOptions = {
  control_rate_hz: 100,
  vehicle_speed_rate_hz: 50,
  poll_battery: false,
  battery_rate_hz: 1,
  poll_allstate: false,
  allstate_rate_hz: 10,
  allstate_motor_left: 0,
  allstate_motor_right: 1,
  command_timeout_ms: 300,
  stop_burst_count: 3,
  realtime_priority: -1,
  cpu_affinity: -1,
};

export const DEFAULT_MAX_QUEUE = 1024;
export const MAX_RATE_HZ = 5000;
/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

/** Throws a RangeError for a value out of range, or for rates that the baud rate cannot carry. */
export function checkOptions(options: StreamOptions, baud: number): void {
  wholeInRange('baudrate', baud, ...BAUD_RANGE);
  inRange('control_rate_hz', options.control_rate_hz, 1, MAX_RATE_HZ);
  for (const name of ['vehicle_speed_rate_hz', 'battery_rate_hz', 'allstate_rate_hz'] as const) {
    if (options[name] !== 0) inRange(name, options[name], 0.01, MAX_RATE_HZ);
  }
  wholeInRange('allstate_motor_left', options.allstate_motor_left, 0, 255);
  wholeInRange('allstate_motor_right', options.allstate_motor_right, 0, 255);
  wholeInRange('command_timeout_ms', options.command_timeout_ms, 0, 60_000);
  wholeInRange('stop_burst_count', options.stop_burst_count, 1, 100);
  if (options.realtime_priority !== -1) wholeInRange('realtime_priority', options.realtime_priority, 1, 99);
  wholeInRange('cpu_affinity', options.cpu_affinity, -1, 1023);

  const traffic = [
    { hz: options.control_rate_hz, sending: 9, receiving: 0 },
    { hz: options.vehicle_speed_rate_hz, sending: 1, receiving: 5 },
    { hz: options.poll_battery ? options.battery_rate_hz : 0, sending: 5, receiving: 9 },
    { hz: options.poll_allstate ? options.allstate_rate_hz : 0, sending: 2 * 5, receiving: 2 * 49 },
  ];
  for (const way of ['sending', 'receiving'] as const) {
    const terms = traffic.filter((kind) => kind.hz * kind[way] > 0);
    const bitsPerS = BITS_PER_BYTE * terms.reduce((sum, kind) => sum + kind.hz * kind[way], 0);
    if (bitsPerS <= baud) continue;
    const sum = terms.map((kind) => `${kind.hz} Hz × ${kind[way]} B`).join(' + ');
    throw new RangeError(
      `${way} needs (${sum}) × ${BITS_PER_BYTE} bit/B = ${bitsPerS} bit/s, more than ${baud} baud; lower a rate or raise the baud rate`,
    );
  }
}
