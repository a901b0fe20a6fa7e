/** Uniform numbers in (−1, 1) from a seed, by the Park-Miller generator. */
export function randomValues(length: number, seed: number): Float64Array {
  let state = 1 + (Math.abs(seed * 7919 + 104729) % 2147483646);
  return Float64Array.from({ length }, () => (state = (state * 48271) % 2147483647) / 1073741823.5 - 1);
}

/** NaN if either holds one, or if the lengths differ. */
export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : NaN;
  for (let index = 0; index < a.length; index++) largest = Math.max(largest, Math.abs(a[index] - b[index]));
  return largest;
}
