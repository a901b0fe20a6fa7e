// Σ_R e^(iQ·R) exp(Q·C(R)·Q) for every Q of a plane, in about N log N steps where the plain sum takes N for each Q.
// Far cells have a small C, so a short Taylor series in the plane's coordinates (u, v) holds their exponential, and each of
// its coefficients is summed over R by one FFT. The near cells are added one by one.
import { cellAt, cellIndex } from "../../crystal/force-constants.js";
import type { Vector3 } from "../../crystal/lattice.js";
import type { Fft3 } from "../../numerics/fft3.js";
import { extent, tabulate } from "../../numerics/vector.js";
import { symmetricEntries } from "./thermal.js";

/** The first terms that a series leaves out add up to less than this, at the farthest Q. */
const seriesTolerance = 1e-11;
const maxDegree = 40;
/** The time for one cell of an FFT, one term at one Q, and one near cell at one Q, roughly in nanoseconds. */
const [transformCost, termCost, nearCost] = [25, 4, 25];

/** Q·C·Q = constant + u·U + v·V + uu·U² + uv·UV + vv·V² for each cell, with Q in the plane at (U, V) in the unit disc. */
type Exponent = Record<"constant" | "u" | "v" | "uu" | "uv" | "vv", Float64Array>;

export interface ComplexValues {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export class CellSum {
  private readonly axes: readonly [number, number];
  private readonly radius: number;
  private readonly height: number;
  private readonly u: Float64Array;
  private readonly v: Float64Array;
  /** For each Q, the places in the mesh of Q and of −Q. */
  private readonly places: Int32Array;
  private readonly opposites: Int32Array;

  /** @param points Crystal coordinates, on the FFT's mesh. */
  constructor(
    private readonly fft: Fft3,
    points: Float64Array,
    qPerAng: Float64Array,
    private readonly normal: number,
  ) {
    const count = points.length / 3;
    const [first, second] = (this.axes = [(normal + 1) % 3, (normal + 2) % 3]);
    this.height = qPerAng[normal];
    this.radius =
      extent(tabulate(count, (at) => Math.hypot(qPerAng[3 * at + first], qPerAng[3 * at + second])))[1] || 1;
    [this.u, this.v] = this.axes.map((axis) => tabulate(count, (at) => qPerAng[3 * at + axis] / this.radius));
    [this.places, this.opposites] = [1, -1].map((sign) => {
      const step = (at: number, axis: number): number => sign * Math.round(points[3 * at + axis] * fft.size[axis]);
      return new Int32Array(count).map((_, at) => cellIndex(fft.size, step(at, 0), step(at, 1), step(at, 2)));
    });
  }

  /**
   * @param correlations C as `symmetricEntries` over the cells, in Å².
   * @param damping Subtracted from the exponent at each Q, so that a large one cannot overflow.
   * @param degree That of the series; by default the one that takes least time. At −1 every cell is near.
   */
  of(correlations: readonly Float64Array[], damping: Float64Array, degree?: number): ComplexValues {
    const exponent = this.exponentOf(correlations);
    const needed = neededDegrees(exponent);
    const chosen = degree ?? this.cheapestDegree(needed);
    const sums = { re: new Float64Array(damping.length), im: new Float64Array(damping.length) };
    this.addSeries(
      exponent,
      exponent.constant.map((value, cell) => (needed[cell] <= chosen ? Math.exp(value) : 0)),
      chosen,
      sums,
    );
    for (let at = 0; at < damping.length; at++) {
      const factor = Math.exp(-damping[at]);
      sums.re[at] *= factor;
      sums.im[at] *= factor;
    }
    needed.forEach((own, cell) => own > chosen && this.addNear(exponent, cell, damping, sums));
    return sums;
  }

  private exponentOf(correlations: readonly Float64Array[]): Exponent {
    const { radius, height, normal } = this;
    const [first, second] = this.axes;
    const entry = (i: number, j: number, factor: number): Float64Array => {
      const index = symmetricEntries.findIndex(([k, l]) => k === Math.min(i, j) && l === Math.max(i, j));
      return correlations[index].map((value) => factor * value);
    };
    return {
      constant: entry(normal, normal, height * height),
      u: entry(first, normal, 2 * radius * height),
      v: entry(second, normal, 2 * radius * height),
      uu: entry(first, first, radius * radius),
      uv: entry(first, second, 2 * radius * radius),
      vv: entry(second, second, radius * radius),
    };
  }

  /** In a plane through the origin, odd degrees vanish. */
  private get degreeStep(): number {
    return Math.abs(this.height) < 1e-12 ? 2 : 1;
  }

  private cheapestDegree(needed: Uint8Array): number {
    const counts = new Int32Array(maxDegree + 2);
    for (const degree of needed) counts[degree]++;
    const pointCount = this.places.length;
    let near = needed.length;
    let [best, least] = [-1, near * pointCount * nearCost];
    for (let degree = 0, terms = 0; degree <= maxDegree; degree++) {
      near -= counts[degree];
      if (degree % this.degreeStep === 0) terms += degree + 1;
      const cost = terms * (needed.length * transformCost + pointCount * termCost) + near * pointCount * nearCost;
      if (cost < least) [best, least] = [degree, cost];
    }
    return best;
  }

  /** From ∂ exp P = exp P · ∂P, the coefficient of UⁱVʲ follows from those of the two degrees below. */
  private addSeries(exponent: Exponent, constants: Float64Array, lastDegree: number, sums: ComplexValues): void {
    const zeros = new Float64Array(constants.length);
    const spare: Float64Array[] = [];
    let [before, last]: Float64Array[][] = [[], []];
    for (let degree = 0; degree <= lastDegree; degree++) {
      const terms = Array.from({ length: degree % this.degreeStep === 0 ? degree + 1 : 0 }, (_, j) => {
        if (degree === 0) return constants;
        const { u, v, uu, uv, vv } = exponent;
        const into = spare.pop() ?? new Float64Array(zeros.length);
        return j < degree
          ? nextTerm(into, degree - j, u, last[j] ?? zeros, uu, before[j] ?? zeros, uv, before[j - 1] ?? zeros)
          : nextTerm(into, degree, v, last[j - 1] ?? zeros, vv, before[j - 2] ?? zeros, uv, zeros);
      });
      for (let j = 0; j < terms.length; j += 2) this.addTwoTerms(terms[j], terms[j + 1] ?? zeros, degree - j, j, sums);
      spare.push(...before);
      [before, last] = [last, terms];
    }
  }

  /** Those of UⁱVʲ and Uⁱ⁻¹Vʲ⁺¹. Being real, they share one FFT and come apart by their symmetry under Q → −Q. */
  private addTwoTerms(first: Float64Array, second: Float64Array, i: number, j: number, sums: ComplexValues): void {
    const { u, v, places, opposites } = this;
    const [re, im] = [first.slice(), second.slice()];
    this.fft.inverse(re, im, 0.5);
    for (let at = 0; at < places.length; at++) {
      const shared = power(u[at], i - 1) * power(v[at], j);
      const ofFirst = i > 0 ? shared * u[at] : shared;
      const ofSecond = i > 0 ? shared * v[at] : 0;
      const here = places[at];
      const there = opposites[at];
      sums.re[at] += ofFirst * (re[here] + re[there]) + ofSecond * (im[here] + im[there]);
      sums.im[at] += ofFirst * (im[here] - im[there]) + ofSecond * (re[there] - re[here]);
    }
  }

  private addNear(exponent: Exponent, cell: number, damping: Float64Array, sums: ComplexValues): void {
    const { u, v } = this;
    const [constant, cu, cv, cuu, cuv, cvv] = Object.values(exponent).map((values) => values[cell]);
    const [[cos1, sin1], [cos2, sin2], [cos3, sin3]] = wavesOf(this.fft.size, cellAt(this.fft.size, cell));
    const [, n2, n3] = this.fft.size;
    for (let at = 0; at < damping.length; at++) {
      const value = Math.exp(
        constant + u[at] * (cu + cuu * u[at] + cuv * v[at]) + v[at] * (cv + cvv * v[at]) - damping[at],
      );
      const column = (this.places[at] / n3) | 0;
      const m1 = (column / n2) | 0;
      const m2 = column - m1 * n2;
      const m3 = this.places[at] - column * n3;
      const cos = cos1[m1] * cos2[m2] - sin1[m1] * sin2[m2];
      const sin = sin1[m1] * cos2[m2] + cos1[m1] * sin2[m2];
      sums.re[at] += value * (cos * cos3[m3] - sin * sin3[m3]);
      sums.im[at] += value * (sin * cos3[m3] + cos * sin3[m3]);
    }
  }
}

/** For each axis, the cosines and sines of 2π m Rᵢ/nᵢ. */
function wavesOf(mesh: Vector3, cell: Vector3): Float64Array[][] {
  return mesh.map((size, axis) =>
    [Math.cos, Math.sin].map((wave) => tabulate(size, (m) => wave((2 * Math.PI * ((m * cell[axis]) % size)) / size))),
  );
}

/** 1 for a negative `count`. */
function power(base: number, count: number): number {
  let result = 1;
  for (let rest = count; rest > 0; rest >>= 1, base *= base) if (rest & 1) result *= base;
  return result;
}

/** (linear·a + 2·square·b + mixed·c)/order */
function nextTerm(
  into: Float64Array,
  order: number,
  linear: Float64Array,
  a: Float64Array,
  square: Float64Array,
  b: Float64Array,
  mixed: Float64Array,
  c: Float64Array,
): Float64Array {
  for (let cell = 0; cell < into.length; cell++)
    into[cell] = (linear[cell] * a[cell] + 2 * square[cell] * b[cell] + mixed[cell] * c[cell]) / order;
  return into;
}

/** On the unit disc, the terms of each degree are bounded by those of exp(linear·t + square·t²). */
function neededDegrees({ constant, u, v, uu, uv, vv }: Exponent): Uint8Array {
  const degrees = new Uint8Array(u.length);
  for (let cell = 0; cell < u.length; cell++) {
    const linear = Math.sqrt(u[cell] ** 2 + v[cell] ** 2);
    const square = (Math.abs(uu[cell] + vv[cell]) + Math.sqrt((uu[cell] - vv[cell]) ** 2 + uv[cell] ** 2)) / 2;
    let degree = constant[cell] > 100 ? maxDegree + 1 : 0;
    for (
      let next = linear, after = (linear * linear) / 2 + square;
      degree <= maxDegree && next + after > seriesTolerance;
    ) {
      const further = (linear * after + 2 * square * next) / (++degree + 2);
      next = after;
      after = further;
    }
    degrees[cell] = degree;
  }
  return degrees;
}
