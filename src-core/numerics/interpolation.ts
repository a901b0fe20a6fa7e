/** The i of the interval [x[i], x[i + 1]] that holds `value`, or of the nearest one. `x` rises. */
export function intervalOf(x: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = x.length - 2;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (x[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The interval of `value`, and how far along it that lies, from 0 to 1. */
export function locate(x: ArrayLike<number>, value: number): { index: number; fraction: number } {
  const index = intervalOf(x, value);
  return { index, fraction: Math.max(0, Math.min(1, (value - x[index]) / (x[index + 1] - x[index]) || 0)) };
}

/** Constant beyond the ends. */
export function linearInterpolant(x: ArrayLike<number>, y: ArrayLike<number>): (value: number) => number {
  return (value) => {
    const { index, fraction } = locate(x, value);
    return (1 - fraction) * y[index] + fraction * y[index + 1];
  };
}

/** The cubic spline with no curvature at its ends; constant beyond them. */
export function naturalSpline(x: ArrayLike<number>, y: ArrayLike<number>): (value: number) => number {
  const last = x.length - 1;
  const curvature = new Float64Array(x.length);
  const upper = new Float64Array(x.length);
  for (let i = 1; i < last; i++) {
    const [left, right] = [x[i] - x[i - 1], x[i + 1] - x[i]];
    const pivot = 2 * (left + right) - left * upper[i - 1];
    upper[i] = right / pivot;
    curvature[i] = (6 * ((y[i + 1] - y[i]) / right - (y[i] - y[i - 1]) / left) - left * curvature[i - 1]) / pivot;
  }
  for (let i = last - 1; i > 0; i--) curvature[i] -= upper[i] * curvature[i + 1];
  return (value) => {
    const { index, fraction } = locate(x, value);
    const rest = 1 - fraction;
    const bend = (rest ** 3 - rest) * curvature[index] + (fraction ** 3 - fraction) * curvature[index + 1];
    return rest * y[index] + fraction * y[index + 1] + (bend * (x[index + 1] - x[index]) ** 2) / 6;
  };
}

export function trapezoidWeights(x: Float64Array): Float64Array {
  return x.map((_, i) => (x[Math.min(i + 1, x.length - 1)] - x[Math.max(i - 1, 0)]) / 2);
}
