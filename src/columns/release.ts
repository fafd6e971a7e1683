/**
 * Gives back the memory of arrays that nothing will read again, where the browser can. Left to the garbage
 * collector, those of one large column would pass the whole budget.
 */
export function release(...arrays: ArrayBufferView[]): void {
  for (const { buffer } of arrays)
    if (buffer.byteLength > 0) (buffer as { transfer?(bytes: number): unknown }).transfer?.(0);
}
