import { describe, expect, it } from "vitest";
import { exact, exponential, negative, plus, product, quotient } from "../../../src-core/numerics/double-double.js";
import { GaussRule, legendreValues, sphericalBessel } from "../../../src-core/numerics/legendre.js";
import { dot, tabulate } from "../../../src-core/numerics/vector.js";
import { largestDifference } from "./support.js";

describe("GaussRule", () => {
  it.each([1, 2, 7, 32])("of order %i integrates powers up to twice its order", (order) => {
    const { nodes, weights } = new GaussRule(order);
    const integrals = tabulate(2 * order, (power) =>
      dot(
        weights,
        nodes.map((x) => x ** power),
      ),
    );
    expect(
      largestDifference(
        integrals,
        tabulate(2 * order, (power) => (power % 2 ? 0 : 2 / (power + 1))),
      ),
    ).toBeLessThan(2e-15);
  });
});

describe("sphericalBessel", () => {
  it.each([0, 1e-9, 0.7, Math.PI, 2 * Math.PI, 19.5, 30.9, 31, 60])("gives the Fourier integrals of Pₖ at %f", (x) => {
    const { nodes, weights } = new GaussRule(90);
    const integrals = tabulate(32, (k) => {
      const integrand = nodes.map(
        (t) => legendreValues(t, new Float64Array(32))[k] * Math.cos(x * t - (k * Math.PI) / 2),
      );
      return dot(weights, integrand) / 2;
    });
    expect(largestDifference(sphericalBessel(x, new Float64Array(32)), integrals)).toBeLessThan(3e-15);
  });
});

describe("double-double", () => {
  it("has 31 digits of e, and of eˣe⁻ˣ = 1", () => {
    const e = { hi: Math.E, lo: 1.4456468917292502e-16 };
    expect(Math.abs(plus(exponential(exact(1)), negative(e)).hi)).toBeLessThan(1e-31);
    for (const tenths of [1, 3, 35, 777]) {
      const x = quotient(exact(tenths), exact(10));
      expect(Math.abs(plus(product(exponential(x), exponential(negative(x))), exact(-1)).hi)).toBeLessThan(1e-31);
    }
  });
});
