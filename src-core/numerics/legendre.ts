import { dot } from "./vector.js";

/** Fills `values` with P₀(x), P₁(x), … */
export function legendreValues(x: number, values: Float64Array): Float64Array {
  let previous = 0;
  let current = 1;
  for (let k = 0; k < values.length; k++) {
    values[k] = current;
    const next = ((2 * k + 1) * x * current - k * previous) / (k + 1);
    previous = current;
    current = next;
  }
  return values;
}

/** The Gauss-Legendre rule on [−1, 1], with ascending nodes. */
export class GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** Row k holds (k + ½) wⱼ Pₖ(xⱼ). */
  private readonly projectors: Float64Array[];

  constructor(readonly order: number) {
    this.nodes = new Float64Array(order);
    this.weights = new Float64Array(order);
    this.projectors = Array.from({ length: order }, () => new Float64Array(order));
    const p = new Float64Array(order + 1);
    for (let j = 0; j < order; j++) {
      let x = -Math.cos((Math.PI * (j + 0.75)) / (order + 0.5));
      for (let step = 0; step < 6; step++) {
        legendreValues(x, p);
        x -= (p[order] * (x * x - 1)) / (order * (x * p[order] - p[order - 1]));
      }
      legendreValues(x, p);
      let christoffelSum = 0;
      for (let k = 0; k < order; k++) christoffelSum += (k + 0.5) * p[k] * p[k];
      this.nodes[j] = x;
      this.weights[j] = 1 / christoffelSum;
      for (let k = 0; k < order; k++) this.projectors[k][j] = ((k + 0.5) * p[k]) / christoffelSum;
    }
  }

  /** The Legendre coefficients of the polynomial with these values at the nodes, written from `start` on. */
  coefficients(values: Float64Array, into: Float64Array = new Float64Array(this.order), start = 0): Float64Array {
    for (let k = 0; k < this.order; k++) into[start + k] = dot(this.projectors[k], values);
    return into;
  }
}

/** Fills `values` (two or more) with j₀(x), j₁(x), … for x ≥ 0, which give ∫₋₁¹ Pₖ(t) e^(ixt) dt = 2iᵏ jₖ(x). */
export function sphericalBessel(x: number, values: Float64Array): Float64Array {
  // The recurrence is stable upwards for k < x. Above, the ratios jₖ/jₖ₋₁ are stable downwards.
  const lastUpwards = Math.min(values.length - 1, Math.floor(x));
  values[0] = x > 0 ? Math.sin(x) / x : 1;
  if (lastUpwards > 0) values[1] = (values[0] - Math.cos(x)) / x;
  for (let k = 1; k < lastUpwards; k++) values[k + 1] = ((2 * k + 1) / x) * values[k] - values[k - 1];
  if (lastUpwards === values.length - 1) return values;
  for (let k = 2 * values.length + 10, ratio = 0; k > lastUpwards; k--) {
    ratio = x / (2 * k + 1 - x * ratio);
    if (k < values.length) values[k] = ratio;
  }
  for (let k = lastUpwards + 1; k < values.length; k++) values[k] *= values[k - 1];
  return values;
}
