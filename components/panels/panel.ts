import type { Size } from '../widgets/frame.js';
import type { Plot } from '../widgets/plot.js';

/** What a panel draws from, and the room that it has. */
export interface Drawing<Telemetry = unknown, Ui = object> extends Size {
  readonly telemetry: Telemetry;
  readonly ui: Ui;
  readonly focused: boolean;
}

interface Drawn<Telemetry, Ui> {
  draw(drawing: Drawing<Telemetry, Ui>): string[];
}

/**
 * A device's own part of the screen, as rows of text styled with widgets/style.ts. The screen adds
 * the frame, the link's state, stops and alarms, and a vehicle's track. Rows are cut to fit.
 */
export interface Panel<Telemetry = unknown, Ui = object> {
  readonly id: string;
  /** The height that its body needs. */
  readonly rows: number;
  body(drawing: Drawing<Telemetry, Ui>): string[];
  /** Its state in one row, for when there is no room for the body. It stands still while the device does. */
  summary(telemetry: Telemetry): string;
  /** A word or two on its link, while that is live. */
  status(telemetry: Telemetry): string;
  /** For the bottom edge, when nothing is wrong. */
  footnote(telemetry: Telemetry, ui: Ui, focused: boolean): string;
  /** Drawn under the body, from the first, as far as there is room. */
  readonly plots?: readonly Plot<Telemetry>[];
  /** Stands beside the panel, where a vehicle has its track. */
  readonly picture?: Drawn<Telemetry, Ui> & { readonly title: string };
  /** Each page that its controls open. */
  readonly pages?: Readonly<Record<string, Drawn<Telemetry, Ui>>>;
  /** For the state bar: each thing that is on or moving, other than a vehicle's travel. */
  active?(telemetry: Telemetry): string[];
  batteryV?(telemetry: Telemetry): number | null;
  /** The age of its values, if they can go stale on a live link. */
  staleS?(telemetry: Telemetry): number | null;
}
