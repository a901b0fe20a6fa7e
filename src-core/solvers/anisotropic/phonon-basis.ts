// A few frequencies ωᵣ that stand for all the modes on the imaginary axis:
//
//   ω²/(ω² + ν²) ≈ Σ shareᵣ(ω) ωᵣ²/(ωᵣ² + ν²)
//
// With x = ω² and y = ν², this is the rational interpolant of 1/(x + y) at points xᵣ and yᵣ. Its relative error is
// exactly Π (x − xᵣ)/(x + yᵣ) · Π (y − yᵣ)/(y + xᵣ), and each new point goes where its product is largest. y₁ = 0 keeps λ.
import { extent, tabulate } from "../../numerics/vector.js";

/** The kernels take the frequencies four at a time. */
const group = 4;
const mostFrequencies = 64;
/** Modes within this share of each other count as one in the choice. */
const resolution = 2e-3;

export class PhononBasis {
  /** A multiple of four; those that are not needed repeat the first, and get no share. */
  readonly omegaMeV: Float64Array;
  /** The largest relative error, for any of the modes at any ν. */
  readonly error: number;
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];
  private readonly scales: Float64Array;

  /** @param modesMeV Those at or below `lowestMeV` are left out. */
  constructor(modesMeV: Float64Array, lowestMeV: number, tolerance: number) {
    const { xs, ys } = this;
    const candidates = thinned(modesMeV, lowestMeV).map((omega) => omega ** 2);
    const [least, greatest] = extent(candidates);
    const span = Math.log((1e8 * greatest) / least);
    const grid = tabulate(Math.ceil(20 * span), (index) => (index > 0 ? 1e-4 * least * Math.exp(index / 20) : 0));
    const [overX, overY] = [candidates.map((x) => x / greatest), grid.map(() => 1)];
    do {
      const [x, y] = [candidates[placeOfLargest(overX)], grid[placeOfLargest(overY)]];
      if (xs.length === 0) overX.fill(1);
      xs.push(x);
      ys.push(y);
      candidates.forEach((own, index) => (overX[index] *= Math.abs(own - x) / (own + y)));
      grid.forEach((own, index) => (overY[index] *= Math.abs(own - y) / (own + x)));
      this.error = extent(overX)[1] * extent(overY)[1];
    } while (this.error > 0 && xs.length < mostFrequencies && (this.error > tolerance || xs.length % group > 0));
    this.omegaMeV = tabulate(group * Math.ceil(xs.length / group), (r) => Math.sqrt(xs[r] ?? xs[0]));
    this.scales = Float64Array.from(xs, (own) =>
      xs.reduce((product, x, s) => (product * (own + ys[s])) / (own - x || own), 1),
    );
  }

  /** Writes the shares of one mode from `into[start]` on. */
  writeShares(omegaMeV: number, into: Float32Array | Float64Array, start: number): void {
    const { xs, ys, scales } = this;
    const x = omegaMeV * omegaMeV;
    let product = x;
    for (let s = 0; s < xs.length; s++) product *= (x - xs[s] || 1e-30 * x) / (x + ys[s]);
    for (let r = 0; r < xs.length; r++) into[start + r] = (scales[r] * product) / (x - xs[r] || 1e-30 * x);
  }
}

function placeOfLargest(values: Float64Array): number {
  return values.indexOf(extent(values)[1]);
}

/** The least and the greatest mode of each narrow range. */
function thinned(modesMeV: Float64Array, lowestMeV: number): Float64Array {
  const ranges = new Map<number, [number, number]>();
  for (const omega of modesMeV) {
    if (!(omega > lowestMeV)) continue;
    const key = Math.floor(Math.log(omega) / resolution);
    const range = ranges.get(key);
    if (!range) ranges.set(key, [omega, omega]);
    else range[omega < range[0] ? 0 : 1] = omega < range[0] ? omega : Math.max(omega, range[1]);
  }
  return Float64Array.from([...ranges.values()].flat());
}
