/** In cells. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The room for the children of a `<Frame>` of this size. */
export function inside({ width, height }: Size): Size {
  return { width: Math.max(0, width - 4), height: Math.max(0, height - 2) };
}

/** As many rows as fit, with the one at `cursor` among them. */
export function around<Row>(rows: readonly Row[], cursor: number, height: number): Row[] {
  return rows.slice(Math.max(0, cursor - height + 1)).slice(0, Math.max(0, height));
}
