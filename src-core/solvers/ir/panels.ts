import { legendreValues, type GaussRule } from "../../numerics/legendre.js";
import { findRoot, type Sample } from "../../numerics/roots.js";
import { tabulate } from "../../numerics/vector.js";

/** A mesh of [0, 1]. A function on it is a Legendre series on each panel, with the coefficients panel after panel. */
export class Panels {
  readonly count: number;
  readonly order: number;
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  private readonly polynomials: Float64Array;

  constructor(
    readonly edges: readonly number[],
    private readonly rule: GaussRule,
  ) {
    const { order } = rule;
    this.count = edges.length - 1;
    this.order = order;
    this.polynomials = new Float64Array(order);
    const halfWidth = (node: number): number => this.halfWidth(Math.floor(node / order));
    const start = (node: number): number => edges[Math.floor(node / order)];
    this.nodes = tabulate(this.count * order, (node) => start(node) + halfWidth(node) * (1 + rule.nodes[node % order]));
    this.weights = tabulate(this.count * order, (node) => halfWidth(node) * rule.weights[node % order]);
  }

  halfWidth(panel: number): number {
    return (this.edges[panel + 1] - this.edges[panel]) / 2;
  }

  /** The function whose values at the nodes are scale · weighted/√weights. */
  interpolate(weighted: Float64Array, scale: number): Float64Array {
    const series = new Float64Array(weighted.length);
    const values = new Float64Array(this.order);
    for (let start = 0; start < series.length; start += this.order) {
      for (let j = 0; j < this.order; j++)
        values[j] = (scale * weighted[start + j]) / Math.sqrt(this.weights[start + j]);
      this.rule.coefficients(values, series, start);
    }
    return series;
  }

  /** The value of each function at x. */
  evaluate(functions: readonly Float64Array[], x: number): Float64Array {
    const { order, edges, polynomials } = this;
    let panel = this.count - 1;
    while (panel > 0 && x < edges[panel]) panel--;
    legendreValues((x - edges[panel]) / this.halfWidth(panel) - 1, polynomials);
    const values = new Float64Array(functions.length);
    for (let index = 0; index < functions.length; index++) {
      const series = functions[index];
      for (let k = order - 1; k >= 0; k--) values[index] += series[panel * order + k] * polynomials[k];
    }
    return values;
  }

  /** The roots between the first and last node, ascending. The mesh resolves a function, so nodes part its roots. */
  roots(series: Float64Array): number[] {
    const f = (x: number): number => this.evaluate([series], x)[0];
    const isClose = ({ x }: Sample, width: number): boolean => width < 4 * Number.EPSILON * x;
    const samples = Array.from(this.nodes, (x) => ({ x, value: f(x) }));
    return samples
      .slice(1)
      .flatMap((right, index) =>
        samples[index].value < 0 === right.value < 0 ? [] : findRoot(f, samples[index], right, isClose).x,
      );
  }
}
