import { resolveFunction } from "../../numerics/adaptive-quadrature.js";
import { GaussRule } from "../../numerics/legendre.js";
import { addScaled } from "../../numerics/vector.js";
import { checkWithin } from "./checks.js";

export interface OverlapOptions {
  /** Where the function has steps, kinks or narrow peaks. A peak that no sample touches is found only if listed here. */
  readonly points?: readonly number[];
  /** The error to reach, relative to ∫|f|. The default is 1e-12. */
  readonly tolerance?: number;
}

export interface Overlap {
  /** The integral of the function times each basis function. */
  readonly values: Float64Array;
  /** An estimate, relative to ∫|f|. */
  readonly relativeError: number;
  readonly converged: boolean;
}

/** Integrates f times `functions`, which are polynomials of degree below `order` between the ascending `edges`. */
export function overlap(
  f: (x: number) => number,
  functions: (x: number) => Float64Array,
  edges: readonly number[],
  order: number,
  { points = [], tolerance = 1e-12 }: OverlapOptions,
): Overlap {
  checkWithin("The tolerance", tolerance, 1e-14, 1);
  for (const point of points) checkWithin("A point", point, edges[0], edges[edges.length - 1]);
  const finite = (x: number): number => {
    const value = f(x);
    if (!Number.isFinite(value)) throw new RangeError(`The function must be finite, but is ${value} at ${x}.`);
    return value;
  };
  const rule = new GaussRule(order);
  const allEdges = [...new Set([...edges, ...points])].sort((a, b) => a - b);
  const { pieces, relativeError } = resolveFunction(finite, allEdges, rule, tolerance);
  const values = new Float64Array(functions(edges[0]).length);
  for (const { start, end, values: samples } of pieces) {
    const halfWidth = (end - start) / 2;
    samples.forEach((sample, j) => {
      if (sample === 0) return;
      addScaled(values, halfWidth * rule.weights[j] * sample, functions(start + halfWidth * (1 + rule.nodes[j])));
    });
  }
  return { values, relativeError, converged: relativeError <= tolerance };
}
