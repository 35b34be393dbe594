/** Milliseconds on the monotonic clock that all processes of one computer share, so that ages survive a queue. */
export function sharedNow(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
