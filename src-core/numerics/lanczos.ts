import { addScaled, dot, norm } from "./vector.js";

const maxSteps = 2000;

/** The largest eigenvalue of a symmetric operator, however large its negative ones are. */
export function largestEigenvalue(apply: (vector: Float64Array) => Float64Array, start: Float64Array): number {
  const diagonal: number[] = [];
  const offDiagonal: number[] = [];
  const estimates: number[] = [];
  let previous = new Float64Array(start.length);
  let length = norm(start);
  let next = start;
  // Lost orthogonality only repeats eigenvalues that have converged, so it does the largest no harm.
  for (let step = 0; step < maxSteps; step++) {
    const vector = next.map((value) => value / length);
    next = apply(vector);
    addScaled(next, -(offDiagonal.at(-1) ?? 0), previous);
    diagonal.push(dot(next, vector));
    addScaled(next, -diagonal[step], vector);
    estimates.push(topOfTridiagonal(diagonal, offDiagonal));
    const scale = 1 + Math.abs(estimates[step]);
    length = norm(next);
    if (length < 1e-13 * scale || estimates[step] - (estimates[step - 4] ?? -Infinity) < 1e-12 * scale) break;
    offDiagonal.push(length);
    previous = vector;
  }
  return estimates[estimates.length - 1];
}

/** By bisection: x lies above every eigenvalue if x − T is positive definite. */
function topOfTridiagonal(diagonal: readonly number[], offDiagonal: readonly number[]): number {
  const isAbove = (x: number): boolean => {
    let pivot = 1;
    return diagonal.every((entry, i) => (pivot = x - entry - (offDiagonal[i - 1] ?? 0) ** 2 / pivot) > 0);
  };
  let low = Math.max(...diagonal);
  let high = low + 2 * Math.max(0, ...offDiagonal);
  for (let halvings = 0; halvings < 55; halvings++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return high;
}
