export interface Sample {
  readonly x: number;
  readonly value: number;
}

/**
 * A root between two samples of opposite sign, by false position with the Anderson-Björck correction. It stops when
 * `isClose` accepts a sample and the width of the bracket, and returns the last sample taken.
 */
export function findRoot(
  f: (x: number) => number,
  first: Sample,
  second: Sample,
  isClose: (sample: Sample, width: number) => boolean,
  maxSteps = 100,
): Sample {
  let far = first;
  let last = second;
  for (let step = 0; step < maxSteps && last.value !== 0; step++) {
    const secant = last.x - (last.value * (last.x - far.x)) / (last.value - far.value);
    const x = (secant - far.x) * (secant - last.x) < 0 ? secant : (far.x + last.x) / 2;
    const next = { x, value: f(x) };
    const shrink = 1 - next.value / last.value;
    far = next.value * last.value < 0 ? last : { x: far.x, value: far.value * (shrink > 0 ? shrink : 0.5) };
    last = next;
    if (isClose(last, Math.abs(last.x - far.x))) break;
  }
  return last;
}
