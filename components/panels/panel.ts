import type { ComponentType } from 'react';
import type { Series } from '../kit/series.js';
import type { Size } from '../kit/size.js';
import type { Span } from '../kit/tones.js';

/** The size is the room inside the frame. */
export interface PanelProps extends Size {
  /** The device's id, for `useTelemetry` and `useUi`. */
  readonly device: string;
  readonly focused: boolean;
}

export interface DetailProps extends PanelProps {
  /** The room inside the frame of the device's picture, if that stands beside the panel. */
  readonly picture: Size | undefined;
}

/**
 * What the screen shows for one kind of device. The screen adds the frame, the link's state, stops and
 * alarms, and a vehicle's track. The components stand in a column, and are cut to fit.
 */
export interface Panel<Telemetry = unknown, Ui = object> {
  readonly kind: string;
  /** The height that `Body` needs. */
  readonly rows: number;
  /** The height that it really takes, where that varies. What is drawn under it gets the rest. */
  rowsAt?(telemetry: Telemetry, width: number): number;
  readonly Body: ComponentType<PanelProps>;
  /** Its state in one row, for when there is no room for the body. It must not change while the device rests. */
  summary(telemetry: Telemetry): Span[];
  /** A word or two on its link, while that is live. */
  status(telemetry: Telemetry): string;
  /** For the bottom edge, when nothing is wrong. */
  footnote(telemetry: Telemetry, ui: Ui, focused: boolean): string;
  /** For the help: the words and marks that only this panel uses, each with its meaning. */
  readonly legend: Readonly<Record<string, string>>;
  /** Drawn under the body, from the first, as far as there is room. */
  readonly plots?: readonly Series<Telemetry>[];
  /** Drawn under the body of the focused panel, in place of plots. Its height is the room that is left. */
  readonly Detail?: ComponentType<DetailProps>;
  /** Stands beside the panel, where a vehicle has its track. */
  readonly picture?: { readonly title: string; readonly Picture: ComponentType<PanelProps> };
  /** Each page that its controls open, by title. */
  readonly pages?: Readonly<Record<string, ComponentType<PanelProps>>>;
  /** For the state bar: each thing that is on or moving, other than a vehicle's travel. */
  active?(telemetry: Telemetry): string[];
  batteryV?(telemetry: Telemetry): number | null;
  /** The age of its values, if they can go stale on a live link. */
  staleS?(telemetry: Telemetry): number | null;
}
