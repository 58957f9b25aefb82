/** Milliseconds on a steady clock that the page and its worker share. */
export function nowMs(): number {
  return performance.timeOrigin + performance.now();
}
