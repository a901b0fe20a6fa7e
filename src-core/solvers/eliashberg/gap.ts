import { boltzmannMeVPerK } from "../../crystal/units.js";
import { dot } from "../../numerics/vector.js";
import { defaultTolerance, iterate, type IterationOptions } from "./iteration.js";
import type { EliashbergModel } from "./model.js";
import { momentsOf, type Moments } from "./modes.js";
import { estimateTc } from "./tc-formulas.js";

/** The solution on the imaginary axis at one temperature. The arrays are at the Fermi level, for each frequency kept. */
export interface GapSolution {
  readonly temperatureK: number;
  readonly status: "superconducting" | "normal-state" | "not-converged";
  /** The largest relative change that one more step of the equations would make. */
  readonly residual: number;
  readonly steps: number;
  readonly frequencyMeV: Float64Array;
  readonly gapMeV: Float64Array;
  readonly z: Float64Array;
  /** Z of the normal state at constant density of states. */
  readonly normalZ: Float64Array;
  readonly shiftMeV: Float64Array;
  readonly phononPhiMeV: Float64Array;
  /** One value or, with a Coulomb matrix, one for each energy of the band. */
  readonly coulombPhiMeV: Float64Array;
  /** From the Fermi level. */
  readonly chemicalPotentialMeV: number;
  /** (F_s − F_n)/N(0), with N(0) per spin. It is given for a constant density of states with μ* only. */
  readonly freeEnergyMeV2?: number;
  /** A few hundred frequencies that stand for all: Σₙ f(ωₙ, Δₙ) = Σ weights · f(frequencyMeV, gapMeV). */
  readonly quadrature: {
    readonly weights: Float64Array;
    readonly frequencyMeV: Float64Array;
    readonly gapMeV: Float64Array;
  };
}

export interface GapOptions extends IterationOptions {
  /** The residual that counts as converged when the steps run out; by default `tolerance`. */
  readonly acceptable?: number;
  readonly guessMeV?: number;
}

/** Where an iteration starts. */
export function roughGapMeV(moments: Moments, muStar: number): number {
  const { tcAllenDynesK } = estimateTc(moments, Math.max(0, Math.min(muStar, 0.12)));
  return Math.max(1.9 * boltzmannMeVPerK * tcAllenDynesK, 1e-3 * moments.omegaLogMeV);
}

/** Δ(iωₙ) and Z(iωₙ). Above Tc the status is "normal-state", and the gap is 0. */
export function solveGap(model: EliashbergModel, temperatureK: number, options: GapOptions = {}): GapSolution {
  const { tolerance = defaultTolerance, acceptable = tolerance } = options;
  const guessMeV = options.guessMeV || roughGapMeV(momentsOf(model.modes), model.muStar);
  const { equations, state, amplitudeMeV, residual, steps } = iterate(model, temperatureK, guessMeV, options);
  const { axis, last, staticCoupling, fermiIndex } = equations;
  const frequencyMeV = last.z.map((_, n) => axis.frequencyMeV(n));
  const gapMeV = last.phonon.map((phonon, n) => (amplitudeMeV * (phonon + state.coulomb[fermiIndex])) / last.z[n] + 0);
  const staticMeV = staticCoupling * Math.PI * axis.kTMeV;
  const z = last.z.map((value, n) => value + staticMeV / Math.sqrt(frequencyMeV[n] ** 2 + gapMeV[n] ** 2));
  const normalZ = equations.normalZ().map((value, n) => value + staticMeV / frequencyMeV[n]);
  const coulombPhiMeV = state.coulomb.map((value) => amplitudeMeV * value + 0);
  const reported = (full: Float64Array): Float64Array => (axis.reported ? axis.onNodes(full) : full);
  const quadrature = { weights: axis.weights, frequencyMeV: axis.nodeMeV, gapMeV: axis.onNodes(gapMeV) };
  return {
    temperatureK,
    status:
      residual > Math.max(tolerance, acceptable)
        ? "not-converged"
        : amplitudeMeV > 0
          ? "superconducting"
          : "normal-state",
    residual,
    steps,
    frequencyMeV: reported(frequencyMeV),
    gapMeV: reported(gapMeV),
    z: reported(z),
    normalZ: reported(normalZ),
    shiftMeV: reported(last.shiftMeV),
    phononPhiMeV: reported(gapMeV.map((gap, n) => gap * z[n] - coulombPhiMeV[fermiIndex])),
    coulombPhiMeV,
    chemicalPotentialMeV: state.chemicalPotentialMeV,
    freeEnergyMeV2: model.band
      ? undefined
      : freeEnergyMeV2(quadrature, axis.onNodes(z), axis.onNodes(normalZ), axis.kTMeV),
    quadrature,
  };
}

/** Bardeen and Stephen: −2πT Σ (R − ω)(Z − Z_normal ω/R), with R = √(ω² + Δ²). */
export function freeEnergyMeV2(
  { weights, frequencyMeV, gapMeV }: GapSolution["quadrature"],
  z: Float64Array,
  normalZ: Float64Array,
  kTMeV: number,
): number {
  const terms = frequencyMeV.map((omega, k) => {
    const root = Math.hypot(omega, gapMeV[k]);
    return (gapMeV[k] ** 2 / (root + omega)) * (z[k] - (normalZ[k] * omega) / root);
  });
  return -2 * Math.PI * kTMeV * dot(weights, terms) + 0;
}
