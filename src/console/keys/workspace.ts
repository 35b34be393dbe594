import { clamp } from '../../base/range.js';
import type { LogEntry } from '../../client/protocol/snapshot.js';
import { kindOf, type Named } from '../../devices/index.js';
import type { Progress } from '../check/progress.js';
import type { Mouse } from '../terminal/decoder.js';
import type { Aside, Dialog, Geometry, Scene } from '../view/view.js';

export const ROWS_A_PAGE = 4;

/** What the operator is looking at: the focus, the cursors, what is open and how far it is scrolled. */
export class Workspace {
  /** Each panel's own state, by device. */
  ui: Readonly<Record<string, object>>;
  /** How far each device's guided check has got. It is kept while the check is closed. */
  checks: Readonly<Record<string, Progress>> = {};
  aside: Aside | null = null;
  dialog: Dialog | null = null;
  /** The newest entry in sight while the log is scrolled, so that it stands still as more come. */
  #logAnchor: LogEntry | undefined;

  constructor(
    devices: readonly Named[],
    public focus: string,
    private readonly source: { readonly log: readonly LogEntry[] },
    readonly geometry: Geometry,
  ) {
    this.ui = Object.fromEntries(devices.map((device) => [device.id, kindOf(device)!.controls.initial]));
  }

  get shown(): Pick<Scene, 'focus' | 'ui' | 'aside' | 'dialog' | 'logBack'> {
    return { focus: this.focus, ui: this.ui, aside: this.aside, dialog: this.dialog, logBack: this.#logBack };
  }

  /** Changes the focused panel's own state. */
  change(ui: object): void {
    this.ui = { ...this.ui, [this.focus]: { ...this.ui[this.focus], ...ui } };
  }

  /** Scrolls the help if it is open, or else the log. Down is positive. */
  scroll(rows: number): void {
    const { dialog, source } = this;
    const reach = this.geometry.reach();
    if (dialog?.type === 'help')
      return void (this.dialog = { ...dialog, down: clamp(dialog.down + rows, 0, reach.help) });
    const back = clamp(this.#logBack - rows, 0, reach.log);
    this.#logAnchor = back > 0 ? source.log.at(-1 - back) : undefined;
  }

  /** Scrolls the wire view if it is open, which pauses it. */
  scrollWire(rows: number): void {
    const { aside } = this;
    if (aside?.type !== 'wire') return;
    const back = clamp(aside.back - rows, 0, Math.max(0, aside.frames.length - 1));
    this.aside = { ...aside, paused: true, back };
  }

  get #logBack(): number {
    const at = this.#logAnchor ? this.source.log.indexOf(this.#logAnchor) : -1;
    return at < 0 ? 0 : this.source.log.length - 1 - at;
  }
}

/** The rows that a turn of the wheel scrolls by. */
export function rowsOf({ action }: Mouse): number {
  return action === 'wheel-up' ? -1 : 1;
}
