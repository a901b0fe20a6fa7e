import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { eigensystem, eigenvalues } from "../../../src-core/numerics/eigen.js";
import { complexMatrix, identityMatrix, realMatrix, type Matrix } from "../../../src-core/numerics/matrix.js";
import { svd } from "../../../src-core/numerics/svd.js";
import { tabulate } from "../../../src-core/numerics/vector.js";
import { distance, largestDifference, plainProduct, randomMatrix } from "./support.js";

const ofKind = (matrix: Matrix, isComplex: boolean): Matrix => ({ ...matrix, im: isComplex ? matrix.im : undefined });

/** U diag(values) V† */
function compose(u: Matrix, values: ArrayLike<number>, v: Matrix): Matrix {
  const diagonal = realMatrix(u.columns, v.columns);
  for (let k = 0; k < values.length; k++) diagonal.re[k * v.columns + k] = values[k];
  return ofKind(plainProduct(plainProduct(u, diagonal), v, "plain", "adjoint"), u.im !== undefined);
}

/** A product of reflections 1 − 2xx†/x†x. */
function randomUnitary(size: number, isComplex: boolean, seed: number): Matrix {
  let unitary: Matrix = identityMatrix(size);
  for (let k = 0; k < 4; k++) {
    const x = randomMatrix(size, 1, isComplex, seed + 1000 * k);
    const reflection = compose(x, [-2 / plainProduct(x, x, "adjoint").re[0]], x);
    for (let i = 0; i < size; i++) reflection.re[i * size + i] += 1;
    unitary = plainProduct(unitary, reflection);
  }
  return ofKind(unitary, isComplex);
}

function expectOrthonormal(vectors: Matrix): void {
  expect(distance(plainProduct(vectors, vectors, "adjoint"), identityMatrix(vectors.columns))).toBeLessThan(2e-14);
}

function checkedEigenvalues(matrix: Matrix, scale = 1): Float64Array {
  const { values, vectors } = eigensystem(matrix);
  expectOrthonormal(vectors);
  expect(distance(compose(vectors, values, vectors), matrix)).toBeLessThan(5e-14 * scale);
  expect(largestDifference(eigenvalues(matrix), values)).toBe(0);
  return values;
}

function checkedSingularValues(matrix: Matrix, scale = 1): Float64Array {
  const { u, values, v } = svd(matrix);
  expectOrthonormal(u);
  expectOrthonormal(v);
  expect(distance(compose(u, values, v), matrix)).toBeLessThan(5e-14 * scale);
  return values;
}

const tabulateMatrix = (rows: number, columns: number, value: (i: number, j: number) => number) =>
  realMatrix(
    rows,
    columns,
    tabulate(rows * columns, (at) => value(Math.floor(at / columns), at % columns)),
  );

/** Repeated, vanishing, clustered and graded values. */
const spectrum = fc.array(
  fc.oneof(fc.constantFrom(0, 1, -1, 1 + 1e-15, 1e-9, 1e-17), fc.double({ min: -2, max: 2, noNaN: true })),
  { minLength: 1, maxLength: 16, size: "max" },
);
const magnitude = fc.constantFrom(1, 1e-200, 1e200);
const sparseValues = fc.array(fc.constantFrom(0, 0, 0, 0, 1, -1, 1e-16, 1e-150), { minLength: 72, maxLength: 72 });

describe("eigensystem", () => {
  it("gives the levels of a chain, and of a ring with a flux", () => {
    const n = 60;
    const chain = tabulateMatrix(n, n, (i, j) => (Math.abs(i - j) === 1 ? -1 : 0));
    const levels = tabulate(n, (k) => -2 * Math.cos((Math.PI * (k + 1)) / (n + 1)));
    expect(largestDifference(checkedEigenvalues(chain), levels)).toBeLessThan(1e-14);

    const hop = (i: number, j: number) => ((i + 1) % n === j ? 1 : (j + 1) % n === i ? -1 : 0);
    for (const flux of [0, 0.3]) {
      const re = tabulateMatrix(n, n, (i, j) => Math.abs(hop(i, j)) * Math.cos(flux)).re;
      const im = tabulateMatrix(n, n, (i, j) => hop(i, j) * Math.sin(flux)).re;
      const bands = tabulate(n, (k) => 2 * Math.cos((2 * Math.PI * k) / n + flux)).sort();
      expect(largestDifference(checkedEigenvalues(complexMatrix(n, n, re, im)), bands)).toBeLessThan(1e-14);
    }
  });

  it("recovers a given spectrum at any magnitude", () => {
    fc.assert(
      fc.property(spectrum, magnitude, fc.boolean(), fc.nat(1e5), (levels, scale, isComplex, seed) => {
        const expected = Float64Array.from(levels, (value) => value * scale).sort();
        const unitary = randomUnitary(levels.length, isComplex, seed);
        const values = checkedEigenvalues(compose(unitary, expected, unitary), scale);
        expect(largestDifference(values, expected)).toBeLessThan(2e-14 * scale);
      }),
    );
  });

  it("decomposes sparse matrices with tiny elements", () => {
    fc.assert(
      fc.property(sparseValues, (values) => {
        const upper = (i: number, j: number) => 6 * Math.min(i, j) + Math.max(i, j);
        const re = tabulateMatrix(6, 6, (i, j) => values[upper(i, j)]);
        checkedEigenvalues(re);
        checkedEigenvalues({
          ...re,
          im: tabulateMatrix(6, 6, (i, j) => Math.sign(j - i) * values[36 + upper(i, j)]).re,
        });
      }),
    );
  });

  it("reads the upper triangle, and refuses what has no eigenvalues", () => {
    expect(largestDifference(eigenvalues(realMatrix(2, 2, Float64Array.of(0, 1, 0, 0))), [-1, 1])).toBeLessThan(1e-15);
    expect(eigensystem(realMatrix(0, 0)).values).toHaveLength(0);
    expect(() => eigensystem(realMatrix(2, 3))).toThrow(/2×3/);
    expect(() => eigensystem(realMatrix(1, 1, Float64Array.of(NaN)))).toThrow(/not finite/);
  });
});

describe("svd", () => {
  it("gives the values of a difference operator, a matrix of ones and a Fourier matrix", () => {
    const n = 50;
    const difference = tabulateMatrix(n, n + 1, (i, j) => (j === i ? -1 : j === i + 1 ? 1 : 0));
    const expected = tabulate(n, (k) => 2 * Math.cos((Math.PI * (k + 1)) / (2 * n + 2)));
    expect(largestDifference(checkedSingularValues(difference), expected)).toBeLessThan(1e-14);

    const ones = checkedSingularValues(tabulateMatrix(n, 32, () => 1));
    expect(
      largestDifference(
        ones,
        tabulate(32, (k) => (k ? 0 : 40)),
      ),
    ).toBeLessThan(1e-13);

    const wave = (part: (angle: number) => number) =>
      tabulateMatrix(16, 16, (i, j) => part((Math.PI * ((i * j) % 16)) / 8));
    const fourier = complexMatrix(16, 16, wave(Math.cos).re, wave(Math.sin).re);
    expect(largestDifference(checkedSingularValues(fourier), new Array(16).fill(4))).toBeLessThan(1e-14);
  });

  it("recovers given values for tall, wide and rank-deficient matrices", () => {
    const extra = fc.integer({ min: -6, max: 6 });
    fc.assert(
      fc.property(spectrum, extra, magnitude, fc.boolean(), fc.nat(1e5), (levels, more, scale, isComplex, seed) => {
        const expected = Float64Array.from(levels, (value) => Math.abs(value) * scale).sort();
        const u = randomUnitary(levels.length + Math.max(0, more), isComplex, seed);
        const v = randomUnitary(levels.length + Math.max(0, -more), isComplex, seed + 77);
        const values = checkedSingularValues(compose(u, expected, v), scale);
        expect(largestDifference(values, expected.reverse())).toBeLessThan(2e-14 * scale);
      }),
    );
  });

  it("decomposes sparse matrices with tiny elements", () => {
    fc.assert(
      fc.property(sparseValues, (values) => {
        const parts = Float64Array.from(values);
        checkedSingularValues(realMatrix(8, 9, parts));
        checkedSingularValues(complexMatrix(6, 6, parts.subarray(0, 36), parts.subarray(36)));
      }),
    );
  });

  it("takes empty matrices, and refuses infinite ones", () => {
    expect(svd(realMatrix(3, 0)).u).toMatchObject({ rows: 3, columns: 0 });
    expect(() => svd(realMatrix(1, 1, Float64Array.of(Infinity)))).toThrow(/not finite/);
  });
});
