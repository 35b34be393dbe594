import type { ReactNode } from 'react';

export interface BodyProps<Telemetry = unknown, Ui = unknown> {
  readonly telemetry: Telemetry;
  readonly ui: Ui;
  readonly history: readonly number[];
  readonly width: number;
  readonly focused: boolean;
}

/** A device's own part of its panel. */
export interface Panel<Telemetry = unknown, Ui = unknown> {
  readonly id: string;
  /** The height of its body. */
  readonly rows: number;
  /** What the history plot shows. */
  readonly plotted: string;
  /** A component for each page that its controls open. */
  readonly pages: Readonly<Record<string, Panel<Telemetry, Ui>['Body']>>;
  Body(this: void, props: BodyProps<Telemetry, Ui>): ReactNode;
  /** For the top edge, while the link is live. */
  status(telemetry: Telemetry): string;
  /** For the bottom edge, when nothing is wrong. */
  footnote(telemetry: Telemetry, ui: Ui, focused: boolean): string;
  /** The age of its values, if they can go stale on a live link. */
  staleS?(telemetry: Telemetry): number | null;
}
