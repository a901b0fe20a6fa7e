// The Matsubara frequencies on which the unknowns live at one temperature, and the sums over all frequencies.
import { boltzmannMeVPerK } from "../../crystal/units.js";
import { cached, once } from "../../numerics/cached.js";
import { combine, dot, tabulate } from "../../numerics/vector.js";
import { Convolution } from "../eliashberg/convolution.js";
import { MatsubaraAxis } from "../eliashberg/matsubara.js";
import type { Frequencies } from "../eliashberg/model.js";
import { IrBasis } from "../ir/basis.js";
import { positiveMatsubaraSampling, tauSampling } from "../ir/sampling.js";
import { rowsOf } from "./skeleton.js";

/** All frequencies, through the intermediate representation. */
export interface SparseIr {
  /** βω_max */
  readonly lambda: number;
  readonly accuracy: number;
}

export interface CutOff extends Frequencies {
  /** The kernel repeats after the frequencies of both signs, as in sums by an FFT without padding. */
  readonly isPeriodic?: boolean;
}

export type Parity = "odd" | "even";

export interface Sampling {
  readonly temperatureK: number;
  readonly kTMeV: number;
  /** The n of ωₙ = (2n + 1)πk_BT, rising from 0. */
  readonly nodes: readonly number[];
  readonly nodeMeV: Float64Array;
  /** Σₙ f(n) = Σ weights[k] f(nodes[k]) for an even f. */
  readonly weights: Float64Array;
  /** The n that results are given for. */
  readonly reported: readonly number[];
  /** The values at a reported n, from a row of values for each node. */
  rowAt(n: number, rows: readonly Float64Array[]): Float64Array;
  /** Σₘ [λᵣ(n − m) ∓ λᵣ(n + m + 1)] x(m) as [r][node], with λᵣ(ν) = ωᵣ²/(ωᵣ² + ν²). */
  convolve(x: Float64Array, parity: Parity): Float64Array;
}

export function samplingOf(frequencies: CutOff | SparseIr, temperatureK: number, basisMeV: Float64Array): Sampling {
  return "lambda" in frequencies
    ? sparseSampling(frequencies, temperatureK, basisMeV)
    : cutOffSampling(frequencies, temperatureK, basisMeV);
}

function cutOffSampling(frequencies: CutOff, temperatureK: number, basisMeV: Float64Array): Sampling {
  const axis = new MatsubaraAxis(frequencies, temperatureK);
  const { kTMeV, nodes, nodeMeV, weights, count } = axis;
  const nuMeV = (j: number): number => 2 * Math.PI * kTMeV * (frequencies.isPeriodic ? Math.min(j, 2 * count - j) : j);
  const convolutions = once(() =>
    Array.from(basisMeV, (omega) => {
      const coupling = tabulate(2 * count, (j) => 1 / (1 + (nuMeV(j) / omega) ** 2));
      return new Convolution(coupling, count);
    }),
  );
  return {
    temperatureK,
    kTMeV,
    nodes,
    nodeMeV,
    weights,
    reported: axis.reported ?? [...Array(count).keys()],
    rowAt(n, rows) {
      const { first, factors } = axis.stencilAt(n);
      return combine(rows.slice(first, first + factors.length), factors, rows[0].length);
    },
    convolve(x, parity) {
      const spread = axis.spread(x, new Float64Array(count));
      const [full, unused] = [new Float64Array(count), new Float64Array(count)];
      const sums = new Float64Array(basisMeV.length * nodes.length);
      convolutions().forEach((convolution, r) => {
        full.set(spread);
        if (parity === "odd") convolution.apply(full, unused.fill(0));
        else convolution.apply(unused.fill(0), full);
        for (let k = 0; k < nodes.length; k++) sums[r * nodes.length + k] = full[nodes[k]];
      });
      return sums;
    },
  };
}

/** At β = 1, from which the other temperatures follow by scaling. */
const irTransforms = cached(({ lambda, accuracy }: SparseIr) => {
  const basis = IrBasis.compute({ statistics: "fermion", beta: 1, omegaMax: lambda, accuracy });
  const [inFrequency, inTime] = [positiveMatsubaraSampling(basis), tauSampling(basis)];
  const size = inFrequency.points.length;
  /** An even x is the real part of a function, and an odd x its imaginary part. */
  const coefficientsOf = (x: Float64Array, parity: Parity): Float64Array => {
    const none = new Float64Array(size);
    return inFrequency.fit(parity === "even" ? { re: x, im: none } : { re: none, im: x }).coefficients;
  };
  const unit = (k: number): Float64Array => tabulate(size, (other) => Number(other === k));
  const weights = tabulate(size, (k) => dot(basis.u(0), coefficientsOf(unit(k), "even")) / 2);
  return { inFrequency, inTime, coefficientsOf, weights };
});

/** The sums are products in imaginary time, where λᵣ(τ) = (ω/2) cosh(ω(β/2 − τ))/sinh(βω/2). */
function sparseSampling(ir: SparseIr, temperatureK: number, basisMeV: Float64Array): Sampling {
  const { inFrequency, inTime, coefficientsOf, weights } = irTransforms(ir);
  const kTMeV = boltzmannMeVPerK * temperatureK;
  const nodes = inFrequency.points.map((odd) => (odd - 1) / 2);
  const times = inTime.points;
  const propagators = tabulate(basisMeV.length * times.length, (index) => {
    const [omega, tau] = [basisMeV[Math.floor(index / times.length)] / kTMeV, times[index % times.length]];
    return ((omega / 2) * (Math.exp(-omega * tau) + Math.exp(-omega * (1 - tau)))) / -Math.expm1(-omega);
  });
  return {
    temperatureK,
    kTMeV,
    nodes,
    nodeMeV: Float64Array.from(inFrequency.points, (odd) => odd * Math.PI * kTMeV),
    weights,
    reported: nodes,
    rowAt: (n, rows) => rows[nodes.indexOf(n)],
    convolve(x, parity) {
      const inTau = inTime.evaluate(coefficientsOf(x, parity));
      const products = propagators.slice();
      for (const row of rowsOf(products, times.length)) inTau.forEach((value, t) => (row[t] *= value));
      const { re, im } = inFrequency.evaluate(inTime.fit(products, basisMeV.length).coefficients, basisMeV.length);
      return parity === "even" ? re : im;
    },
  };
}
