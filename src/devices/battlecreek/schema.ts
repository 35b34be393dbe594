import * as z from 'zod';
import { addressSetting, measure, skidSettings, wholeScale, wholeSetting } from '../fields.js';
import { DEFAULT_PORT } from './daylite.js';
import { DIALECTS, MAX_POWER, MOTORS } from './protocol.js';

export const settings = z
  .strictObject({
    address: addressSetting(DEFAULT_PORT),
    dialect: z
      .enum(['auto', ...DIALECTS], { error: 'must be "auto", "numbered", "named" or "battlehill"' })
      .default('auto')
      .describe('"auto" follows the state messages; or force "numbered", "named" or "battlehill"'),
    left_motor: wholeSetting(0, MOTORS - 1, 0, 'port of the left wheel, for the drive keys'),
    right_motor: wholeSetting(0, MOTORS - 1, 1, 'port of the right wheel'),
    max_power: wholeSetting(
      1,
      MAX_POWER,
      MAX_POWER,
      'power at a limit of 100%, and the most that a command may ask',
    ),
    ...skidSettings,
  })
  .refine(
    (values) => values.left_motor !== values.right_motor,
    'left_motor and right_motor must be different ports',
  )
  .refine(...wholeScale);
export type Settings = z.infer<typeof settings>;

const motor = z.object({
  mode: z.enum(['off', 'power', 'velocity', 'position']),
  openLoop: z.boolean().nullable(),
  position: measure('ticks').nullable(),
  velocity: measure('ticks/s').nullable(),
  power: measure('1/1000').nullable(),
});

export const telemetry = z.object({
  dialect: z.enum(DIALECTS).nullable(),
  leftMotor: z.number(),
  rightMotor: z.number(),
  motors: z.array(motor).max(MOTORS),
  servos: z.array(measure('1/2047')).max(16),
  analog: z.array(measure('counts')).max(16),
  pullups: z.array(z.boolean()).max(16),
  digital: z.array(z.boolean()).max(16),
  outputs: z.array(z.boolean()).max(16),
  /** The outputs that this controller raised, and lowers when it makes safe. */
  raised: z.array(z.number().int().min(0).max(15)),
  batteryV: measure('V').nullable(),
  /** The age of each topic that has stopped while the motors' goes on. */
  staleS: z.object({
    servos: measure('s').nullable(),
    analog: measure('s').nullable(),
    digital: measure('s').nullable(),
  }),
  /** The power being asked of each wheel's port. Older recordings lack these three. */
  commandedLeft: measure('1/1000').optional(),
  commandedRight: measure('1/1000').optional(),
  /** battlehill outputs whose level this controller has not set. The others' are as commanded. */
  unknownLevels: z.array(z.number().int().min(0).max(15)).optional(),
});
export type Telemetry = z.infer<typeof telemetry>;
