import { dot } from "../../numerics/vector.js";
import { checkPositive, checkWithin } from "./checks.js";
import { expandKernel, type Expansion } from "./expansion.js";
import { fourierWeights, signChanges } from "./matsubara.js";
import { overlap, type Overlap, type OverlapOptions } from "./overlap.js";

export type Statistics = "fermion" | "boson";

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export interface IrBasisOptions {
  readonly statistics: Statistics;
  /** 1/k_BT, in the inverse of the unit of `omegaMax`. */
  readonly beta: number;
  /** Spectra must vanish outside ±omegaMax. Λ = beta · omegaMax may be from 1e-3 to 1e7. */
  readonly omegaMax: number;
  /** The least sₗ/s₀ that is kept, from 1e-20 to 1; by default 2.2e-16. From 1e-8 up the basis is much cheaper. */
  readonly accuracy?: number;
}

const LEAST_LAMBDA = 1e-3;
const GREATEST_LAMBDA = 1e7;

/**
 * The intermediate representation: e^(−τω)/(1 + e^(−βω)) = Σ uₗ(τ) sₗ vₗ(ω), with u orthonormal on [0, β], v on
 * [−ωmax, ωmax], and uₗ(β) > 0. A spectrum ρ has Gₗ = −sₗ ∫ρvₗ; for bosons ρ includes the factor 1/tanh(βω/2).
 */
export class IrBasis {
  readonly size: number;
  readonly lambda: number;
  readonly accuracy: number;
  readonly singularValues: Float64Array;

  private constructor(
    readonly statistics: Statistics,
    readonly beta: number,
    readonly omegaMax: number,
    private readonly expansion: Expansion,
  ) {
    this.size = expansion.values.length;
    this.lambda = expansion.lambda;
    this.accuracy = expansion.accuracy;
    this.singularValues = expansion.values.map((value) => value * Math.sqrt(this.lambda / 2));
  }

  static compute({ statistics, beta, omegaMax, accuracy = Number.EPSILON }: IrBasisOptions): IrBasis {
    checkStatistics(statistics);
    checkPositive("beta", beta);
    checkPositive("omegaMax", omegaMax);
    checkWithin("The accuracy", accuracy, 1e-20, 1);
    checkWithin("Λ = beta · omegaMax", Number((beta * omegaMax).toPrecision(14)), LEAST_LAMBDA, GREATEST_LAMBDA);
    return new IrBasis(statistics, beta, omegaMax, expandKernel(beta * omegaMax, accuracy));
  }

  /** The basis of the same Λ for the other statistics or another β, at no cost. `omegaMax` becomes Λ/β. */
  with({ statistics = this.statistics, beta = this.beta }: { statistics?: Statistics; beta?: number }): IrBasis {
    checkStatistics(statistics);
    checkPositive("beta", beta);
    return new IrBasis(statistics, beta, beta === this.beta ? this.omegaMax : this.lambda / beta, this.expansion);
  }

  /** uₗ(τ) for every l. */
  u(tau: number): Float64Array {
    const { beta, expansion } = this;
    checkWithin("τ", tau, 0, beta);
    const values = expansion.time.evaluate(expansion.u.slice(0, this.size), (2 * Math.min(tau, beta - tau)) / beta);
    return scaledByParity(values, 1 / Math.sqrt(beta), tau > beta / 2);
  }

  /** vₗ(ω) for every l. */
  v(omega: number): Float64Array {
    const { omegaMax, expansion } = this;
    checkWithin("ω", omega, -omegaMax, omegaMax);
    const values = expansion.frequency.evaluate(expansion.v.slice(0, this.size), Math.abs(omega) / omegaMax);
    return scaledByParity(values, 1 / Math.sqrt(2 * omegaMax), omega < 0);
  }

  /** ûₗ = ∫₀^β e^(iωτ) uₗ(τ) dτ at ω = nπ/β, for every l. n is odd for fermions and even for bosons. */
  uHat(n: number): ComplexVector {
    const parity = this.parity;
    if (!Number.isSafeInteger(n) || Math.abs(n) % 2 !== parity) {
      throw new RangeError(
        `For ${this.statistics}s, n in ω = nπ/β is an ${parity ? "odd" : "even"} integer, not ${n}.`,
      );
    }
    const [weightsRe, weightsIm] = fourierWeights(this.expansion.time, Math.abs(n));
    const [re, im] = [new Float64Array(this.size), new Float64Array(this.size)];
    for (let l = 0; l < this.size; l++) {
      if (l % 2 === parity) re[l] = Math.sqrt(this.beta) * dot(weightsRe, this.expansion.u[l]);
      else im[l] = Math.sign(n) * Math.sqrt(this.beta) * dot(weightsIm, this.expansion.u[l]);
    }
    return { re, im };
  }

  /** ∫ f(τ) uₗ(τ) dτ for every l, by adaptive quadrature. */
  overlapU(f: (tau: number) => number, options: OverlapOptions = {}): Overlap {
    const { edges, order } = this.expansion.time;
    return overlap(f, (tau) => this.u(tau), this.timesAt(edges), order, options);
  }

  /** ∫ f(ω) vₗ(ω) dω for every l, by adaptive quadrature. */
  overlapV(f: (omega: number) => number, options: OverlapOptions = {}): Overlap {
    const { edges, order } = this.expansion.frequency;
    return overlap(f, (omega) => this.v(omega), this.frequenciesAt(edges), order, options);
  }

  /** The roots of the first u beyond the basis, ascending. Reversing them gives β − τ exactly. */
  tauPoints(): number[] {
    const { time, u } = this.expansion;
    const roots = time.roots(u[this.size]);
    return this.timesAt(this.size % 2 ? [...roots, 1] : roots);
  }

  /** The roots of the first v beyond the basis, ascending. */
  omegaPoints(): number[] {
    const { frequency, v } = this.expansion;
    const roots = frequency.roots(v[this.size]);
    return this.frequenciesAt(this.size % 2 ? [0, ...roots] : roots);
  }

  /** The n ≥ 0 of the Matsubara sampling points, ascending. The whole set has −n too. */
  matsubaraPoints(): number[] {
    return signChanges(this.expansion, this.parity);
  }

  private get parity(): number {
    return this.statistics === "fermion" ? 1 : 0;
  }

  private timesAt(halfRange: readonly number[]): number[] {
    const late = halfRange.map((t) => this.beta - (this.beta * t) / 2);
    return [...new Set([...late.map((tau) => this.beta - tau), ...late.toReversed()])];
  }

  private frequenciesAt(halfRange: readonly number[]): number[] {
    const positive = halfRange.map((y) => this.omegaMax * y);
    return [...new Set([...positive.map((omega) => -omega).reverse(), ...positive])];
  }
}

function checkStatistics(statistics: Statistics): void {
  if (statistics !== "fermion" && statistics !== "boson") {
    throw new RangeError(`The statistics must be "fermion" or "boson", not ${JSON.stringify(statistics)}.`);
  }
}

function scaledByParity(values: Float64Array, scale: number, mirrored: boolean): Float64Array {
  for (let l = 0; l < values.length; l++) values[l] *= mirrored && l % 2 ? -scale : scale;
  return values;
}
