/** `roverdeck/kmc`: the KMC SDK's interface, under its own names. */
export * as protocol from './constants.js';
export { Driver, type DriverOptions } from './driver.js';
export type { AfResponse, AllState, BatteryVoltage, Message, VehicleSpeed } from './messages.js';
export type { SerialPortOptions } from './options.js';
export { UartClient } from './uart-client.js';
