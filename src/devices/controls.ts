/** The keys that a device's panel adds. They describe what to do; the console does it. */
import type { Drive } from '../safety/supervisor.js';

export type Action<Ui, Telemetry = unknown> =
  /** `ui` changes the panel's own state, such as its cursor. */
  | { readonly send: string; readonly ui?: Partial<Ui> }
  | { readonly ui: Partial<Ui> }
  | { readonly hold: string }
  /** It is one more drive key, and combines with the others. */
  | { readonly drive: Drive }
  | { readonly page: string }
  | { readonly confirm: string; readonly send: string }
  | { readonly choose: string; readonly choices: readonly Choice<Ui>[] }
  | Question<Ui, Telemetry>;

/** One answer to a question that takes a single digit. */
export interface Choice<Ui> {
  readonly digit: number;
  readonly label: string;
  readonly action: Action<Ui>;
}

/** Asks for a whole number. */
export interface Question<Ui, Telemetry = unknown> {
  /** Names the part and the quantity. */
  readonly ask: string;
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  readonly note?: string;
  /** Its value now, or null where that is not known. */
  present(telemetry: Telemetry): number | null;
  answer(value: number): Action<Ui, Telemetry>;
}

/** Why a control cannot be used now. `fix` is the id of the control that helps, and `to` what it does. */
export interface Hindrance {
  readonly text: string;
  readonly fix?: string;
  readonly to?: string;
}

export interface Control<Telemetry, Ui> {
  /** With the device's id in front, its name in the config's [keys] table. */
  readonly id: string;
  readonly keys: readonly string[];
  /** A word or two for the footer. A control without it is listed only in the help. */
  readonly label?: string | undefined;
  readonly help: string;
  /** Set if it moves something, and so needs arming. A `step` is small enough that a quick second tap may repeat it. */
  readonly moves?: boolean | 'step';
  /** Set on a control that is newer than movable keys. If a config already uses its default key, the config wins. */
  readonly yields?: boolean;
  /** Whether to leave it out of the footer for now, although it can be used. */
  idle?(telemetry: Telemetry): boolean;
  why?(telemetry: Telemetry, ui: Ui): Hindrance | undefined;
  run(telemetry: Telemetry, ui: Ui): Action<Ui, Telemetry>;
}

export interface Controls<Telemetry, Ui> {
  readonly initial: Ui;
  readonly panel: readonly Control<Telemetry, Ui>[];
  /** Set if its panel uses the arrow keys. Only the letter keys then drive while it has the focus. */
  readonly takesArrows?: boolean;
  /** Views with keys of their own that open beside the panel, by title. */
  readonly pages: Readonly<Record<string, readonly Control<Telemetry, Ui>[]>>;
}

/** A pair of keys that step one field of the panel's state through `count` values, wrapping round. */
export function stepper<Field extends string>(
  field: Field,
  count: number,
  back: readonly string[],
  onward: readonly string[],
): Control<unknown, Record<Field, number>>[] {
  const control = (
    name: string,
    keys: readonly string[],
    by: number,
  ): Control<unknown, Record<Field, number>> => ({
    id: `${name}_${field}`,
    keys,
    label: field,
    help: `${name} ${field}`,
    run: (_, ui) => ({ ui: { ...ui, [field]: (ui[field] + by + count) % count } }),
  });
  return [control('next', onward, 1), control('previous', back, -1)];
}

/** The pair of keys that step a servo down and up. `control` is given -1 and 1. */
export function servoSteps<Telemetry, Ui>(
  step: string,
  control: (sign: number) => Pick<Control<Telemetry, Ui>, 'why' | 'run'>,
): Control<Telemetry, Ui>[] {
  return [-1, 1].map((sign) => ({
    id: sign < 0 ? 'servo_down' : 'servo_up',
    keys: [sign < 0 ? ',' : '.'],
    label: 'step',
    help: `step the servo ${sign < 0 ? 'down' : 'up'} ${step}`,
    moves: 'step',
    yields: true,
    ...control(sign),
  }));
}
