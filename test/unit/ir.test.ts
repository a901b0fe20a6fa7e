import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dot, tabulate } from "../../src-core/numerics/vector.js";
import {
  IrBasis,
  matsubaraSampling,
  positiveMatsubaraSampling,
  tauSampling,
  type IrBasisOptions,
} from "../../src-core/solvers/ir/index.js";
import { largestDifference, randomValues } from "./numerics/support.js";

const options: IrBasisOptions = { statistics: "fermion", beta: 7, omegaMax: 30, accuracy: 1e-15 };
const basis = IrBasis.compute(options);
const kernel = (beta: number, tau: number, omega: number) =>
  omega > 0
    ? Math.exp(-tau * omega) / (1 + Math.exp(-beta * omega))
    : Math.exp((beta - tau) * omega) / (1 + Math.exp(beta * omega));
const poleCoefficients = (of: IrBasis, pole: number) => of.v(pole).map((v, l) => -of.singularValues[l] * v);
const share = fc.double({ min: 0, max: 1, noNaN: true });

describe("IrBasis", () => {
  it("sums to the kernel", () => {
    fc.assert(
      fc.property(share, share, (x, y) => {
        const [tau, omega] = [7 * x, 30 * (2 * y - 1)];
        expect(Math.abs(dot(basis.u(tau), poleCoefficients(basis, omega)) + kernel(7, tau, omega))).toBeLessThan(1e-13);
      }),
    );
  });

  it("is orthonormal", () => {
    for (const l of [0, 7, basis.size - 1]) {
      const unit = tabulate(basis.size, (k) => (k === l ? 1 : 0));
      expect(largestDifference(basis.overlapU((tau) => basis.u(tau)[l]).values, unit)).toBeLessThan(1e-13);
      expect(largestDifference(basis.overlapV((omega) => basis.v(omega)[l]).values, unit)).toBeLessThan(1e-13);
    }
  });

  it("gives a pole's 1/(iω − ε), with both parts of the tail", () => {
    const pole = 11;
    for (const n of [0, 1, -1, 2, -6, 101, 1e4, 1e5 + 1, 1e6, 1e7 + 1, -1e9, 1e15 + 1]) {
      const { re, im } = basis.with({ statistics: n % 2 ? "fermion" : "boson" }).uHat(n);
      const g = poleCoefficients(basis, pole).map((value) => (n % 2 ? value : value / Math.tanh(3.5 * pole)));
      const omega = (n * Math.PI) / 7;
      const squared = omega ** 2 + pole ** 2;
      expect((dot(re, g) * squared) / pole).toBeCloseTo(-1, 8);
      expect(Math.abs(dot(im, g) * squared + omega) / Math.sqrt(squared)).toBeLessThan(1e-12);
    }
  });

  it("tends to Legendre polynomials at small Λ", () => {
    const small = IrBasis.compute({ statistics: "boson", beta: 2, omegaMax: 5e-4 });
    const legendre = [1, 0.5, -0.125, -0.4375].map((value, l) => value * Math.sqrt(l + 0.5));
    expect(largestDifference(small.u(1.5).subarray(0, 4), legendre)).toBeLessThan(1e-7);
  });

  it("rescales to another β", () => {
    const [rescaled, direct] = [basis.with({ beta: 70 }), IrBasis.compute({ ...options, beta: 70, omegaMax: 3 })];
    expect([rescaled.omegaMax, rescaled.u(3), rescaled.v(-1)]).toEqual([3, direct.u(3), direct.v(-1)]);
  });

  it("has well-conditioned points for any Λ and accuracy", () => {
    const anywhere = fc.tuple(fc.integer({ min: -30, max: 35 }), fc.integer({ min: -200, max: 0 }));
    fc.assert(
      fc.property(anywhere, ([lambda, accuracy]) => {
        const any = IrBasis.compute({
          ...options,
          beta: 1,
          omegaMax: 10 ** (lambda / 10),
          accuracy: 10 ** (accuracy / 10),
        });
        const taus = any.tauPoints();
        expect([taus.length, any.omegaPoints().length]).toEqual([any.size, any.size]);
        expect(taus.map((tau) => 1 - tau).reverse()).toEqual(taus);
        for (const sampling of [
          tauSampling(any),
          matsubaraSampling(any),
          matsubaraSampling(any.with({ statistics: "boson" })),
        ]) {
          expect(sampling.conditionNumber).toBeLessThan(20 + 4 * Math.sqrt(any.lambda));
        }
      }),
      { numRuns: 25, examples: [[[-30, -200]], [[-30, 0]], [[10, -80]], [[70, -40]]] },
    );
  });

  it("names bad arguments", () => {
    const wrong = (change: object) => () => IrBasis.compute({ ...options, ...change });
    expect(wrong({ statistics: "F" })).toThrow('"fermion" or "boson", not "F"');
    expect(wrong({ beta: -1 })).toThrow("beta must be a positive number, not -1.");
    expect(wrong({ omegaMax: NaN })).toThrow(/omegaMax/);
    expect(wrong({ omegaMax: 1e9 })).toThrow(/Λ .* not 7000000000/);
    expect(wrong({ accuracy: 0 })).toThrow(/accuracy/);
    expect(() => basis.u(7.5)).toThrow("τ must be a number from 0 to 7, not 7.5.");
    expect(() => basis.v(-31)).toThrow(/ω must/);
    expect(() => basis.uHat(2)).toThrow(/odd integer, not 2/);
    expect(() => basis.with({ statistics: "boson" }).uHat(0.5)).toThrow(/even integer/);
    expect(() => basis.overlapV((omega) => Math.sqrt(omega))).toThrow(/must be finite/);
  });
});

describe("overlap", () => {
  const greenAt = (tau: number, rho: Float64Array) =>
    dot(
      basis.u(tau),
      rho.map((value, l) => value * basis.singularValues[l]),
    );

  it("finds steps without being told, also next to the edge of a panel", () => {
    for (const edge of [1.234, 15.0001, 14.9999]) {
      const { values, converged } = basis.overlapV((omega) => (omega > -0.3 && omega < edge ? 1 : 0));
      const filled = (omega: number) => Math.log1p(Math.exp(7 * omega)) / 7; // ∫K(0, ω) dω
      expect(converged).toBe(true);
      expect(greenAt(0, values)).toBeCloseTo(filled(edge) - filled(-0.3), 10);
    }
  });

  it("finds a narrow peak at a listed point", () => {
    const peak = (omega: number) => Math.exp(-(((omega - 9) / 1e-5) ** 2)) / (1e-5 * Math.sqrt(Math.PI));
    expect(largestDifference(basis.overlapV(peak, { points: [9], tolerance: 1e-9 }).values, basis.v(9))).toBeLessThan(
      1e-8,
    );
  });

  it("reports a singularity that it cannot resolve", () => {
    const chain = (omega: number) => (Math.abs(omega) < 2 ? 1 / (Math.PI * Math.sqrt(4 - omega * omega)) : 0);
    const { values, converged, relativeError } = basis.overlapV(chain, { points: [-2, 2] });
    expect(converged).toBe(false);
    expect(Math.abs(greenAt(0, values) - 0.5)).toBeLessThan(relativeError);
    expect(relativeError).toBeLessThan(1e-5);
  });
});

describe("sampling", () => {
  it.each(["fermion", "boson"] as const)("fits what it evaluates, for several %sic functions at once", (statistics) => {
    const any = basis.with({ statistics });
    const [re, im] = [randomValues(3 * any.size, 1), randomValues(3 * any.size, 2)];
    const [inTau, positive, full] = [tauSampling(any), positiveMatsubaraSampling(any), matsubaraSampling(any)];
    const fits = [inTau.fit(inTau.evaluate(re, 3), 3), positive.fit(positive.evaluate(re, 3), 3)];
    for (const { coefficients, warning } of fits) {
      expect(largestDifference(coefficients, re)).toBeLessThan(1e-12);
      expect(warning).toBeUndefined();
    }
    const values = full.evaluate({ re, im }, 3);
    const first = any.uHat(full.points[0]);
    const [secondRe, secondIm] = [re.subarray(any.size), im.subarray(any.size)];
    expect(values.im[full.points.length]).toBeCloseTo(dot(first.re, secondIm) + dot(first.im, secondRe), 13);
    const { coefficients } = full.fit(values, 3);
    expect(largestDifference(coefficients.re, re) + largestDifference(coefficients.im, im)).toBeLessThan(1e-12);
  });

  it("warns of badly placed or too few points, and still matches the data", () => {
    const evenly = tauSampling(
      basis,
      Array.from({ length: basis.size }, (_, i) => (7 * i) / (basis.size - 1)),
    );
    const values = Float64Array.from(evenly.points, (tau) => -kernel(7, tau, 2));
    const { coefficients, warning } = evenly.fit(values);
    expect(warning).toMatchObject({ code: "ill-conditioned", message: expect.stringContaining("condition number") });
    expect(largestDifference(evenly.evaluate(coefficients), values)).toBeLessThan(1e-13);
    expect(tauSampling(basis, [1, 2]).fit(Float64Array.of(1, 1)).warning?.conditionNumber).toBe(Infinity);
  });

  it("names bad arguments", () => {
    expect(() => tauSampling(basis, [])).toThrow(/at least one point/);
    expect(() => tauSampling(basis, [1]).fit(new Float64Array(2))).toThrow("Expected 1 values (1 × 1), not 2.");
    expect(() => tauSampling(basis, [1]).fit([1] as never)).toThrow(/Float64Array/);
    expect(() => positiveMatsubaraSampling(basis, [1, -1])).toThrow(/n = -1/);
    expect(() => matsubaraSampling(basis, [1]).fit(new Float64Array(1) as never)).toThrow("{ re, im }");
  });
});
