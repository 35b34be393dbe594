/** What the board sends, under the names of the vendor's SDK. */

export interface VehicleSpeed {
  readonly type: 'VehicleSpeed';
  readonly mps: number;
}

export interface BatteryVoltage {
  readonly type: 'BatteryVoltage';
  readonly volt: number;
}

export interface AllState {
  readonly type: 'AllState';
  readonly id: number;
  readonly position_deg: number;
  readonly speed_rpm: number;
  readonly current_A: number;
  readonly temperature_C: number;
  readonly error_code: number;
  readonly reserved_0: number;
  readonly reserved_1: number;
  readonly reserved_2: number;
}

/** Any other 0xAF frame, with its data read both ways. */
export interface AfResponse {
  readonly type: 'AfResponse';
  readonly motor_id: number;
  readonly rw: number;
  readonly ids: number[];
  readonly data_f32: number[];
  readonly data_u32: number[];
}

export type Message = VehicleSpeed | BatteryVoltage | AllState | AfResponse;
