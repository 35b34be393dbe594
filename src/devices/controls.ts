/** The keys that a device's panel adds. They describe what to do; the console does it. */

export type Action<Ui> =
  | { readonly send: string }
  | { readonly hold: string }
  /** Changes the panel's own state, such as its cursor. */
  | { readonly ui: Partial<Ui> }
  | { readonly page: string }
  | { readonly confirm: string; readonly send: string }
  | Question<Ui>;

/** Asks for a whole number. */
export interface Question<Ui> {
  readonly ask: string;
  readonly min: number;
  readonly max: number;
  answer(value: number): Action<Ui>;
}

export interface Control<Telemetry, Ui> {
  /** With the device's id in front, its name in the config's [keys] table. */
  readonly id: string;
  readonly keys: readonly string[];
  /** A word or two, for the footer. */
  readonly label: string;
  readonly help: string;
  /** It needs arming. */
  readonly moves?: boolean;
  /** Why it cannot be used now, if that is so. */
  why?(telemetry: Telemetry, ui: Ui): string | undefined;
  run(telemetry: Telemetry, ui: Ui): Action<Ui>;
}

export interface Controls<Telemetry, Ui> {
  readonly initial: Ui;
  readonly panel: readonly Control<Telemetry, Ui>[];
  /** Dialogs with keys of their own, by title. */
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
