// One step of the isotropic Eliashberg equations. With ⟨X⟩ = ∫ X N(ε)/N(0) dε and L± = λ(n − m) ± λ(n + m + 1):
//
//   Zₙ = 1 + (T/ωₙ) Σ L₋ ⟨ωₘZₘ/Θₘ⟩      χₙ = −T Σ L₊ ⟨(ε − μ + χₘ)/Θₘ⟩      φₙ(ε) = T Σ L₊ ⟨φₘ/Θₘ⟩ + φ_c(ε)
//
// φ is kept as an amplitude times a shape whose phonon part is 1 at n = 0. The step returns the factor by which that
// part grows. A solution has growth 1, so φ = 0 is not one and cannot attract the mixer; at zero amplitude the same
// step is a power iteration whose growth is the leading eigenvalue. The Coulomb part is solved for within the step,
// which removes the large negative eigenvalue that makes plain iteration flip the gap's sign.
import { intervalOf } from "../../numerics/interpolation.js";
import { addScaled, combine, dot, dots, sum } from "../../numerics/vector.js";
import { BandIntegrals } from "./band-integrals.js";
import { Convolution } from "./convolution.js";
import { MatsubaraAxis } from "./matsubara.js";
import type { EliashbergModel } from "./model.js";
import { couplingAtMultiples } from "./modes.js";

/** On the nodes; `coulomb` has one entry, or one for each energy of the band. */
export interface State {
  readonly phonon: Float64Array;
  readonly coulomb: Float64Array;
  readonly z: Float64Array;
  readonly shiftMeV: Float64Array;
  readonly chemicalPotentialMeV: number;
}

/** The sums of the last step, for every n. */
export interface FullSums {
  readonly z: Float64Array;
  readonly phonon: Float64Array;
  readonly shiftMeV: Float64Array;
}

export class Equations {
  readonly axis: MatsubaraAxis;
  readonly last: FullSums;
  /** The place of the Fermi level in `State.coulomb`. */
  readonly fermiIndex: number;
  /**
   * The part of λ(0) that is left out. With a constant density of states it cancels from Δ, as static disorder does,
   * but where it dwarfs λ(1) it would slow the iteration to a crawl.
   */
  readonly staticCoupling: number;
  readonly isBandConstant: boolean;
  private readonly coupling: Float64Array;
  private readonly convolution: Convolution;
  private readonly integrals?: BandIntegrals;

  constructor(
    private readonly model: EliashbergModel,
    temperatureK: number,
  ) {
    const { band, coulombMatrix } = model;
    const { count, kTMeV } = (this.axis = new MatsubaraAxis(model.frequencies, temperatureK));
    this.coupling = couplingAtMultiples(model.modes, 2 * Math.PI * kTMeV, 2 * count);
    this.staticCoupling = band ? 0 : Math.max(0, this.coupling[0] - 2 * this.coupling[1]);
    this.coupling[0] -= this.staticCoupling;
    this.convolution = new Convolution(this.coupling, count);
    this.integrals = band && new BandIntegrals(band, this.axis);
    this.isBandConstant = !band || band.isConstantForPhonons === true;
    this.fermiIndex = band && coulombMatrix ? intervalOf(band.energyMeV, 1e-9) : 0;
    this.last = { z: new Float64Array(count), phonon: new Float64Array(count), shiftMeV: new Float64Array(count) };
  }

  /** Z of the normal state at constant density of states, without the static part, for every n. */
  normalZ(): Float64Array {
    const { axis } = this;
    const z = axis.spread(
      axis.nodeMeV.map(() => 1),
      new Float64Array(axis.count),
    );
    this.convolution.apply(z, new Float64Array(axis.count));
    return z.map((total, n) => 1 + total / (2 * n + 1));
  }

  firstState(): State {
    const { axis, coupling, model } = this;
    const phonon = axis
      .onNodes(coupling)
      .map((value, k) => (value + coupling[axis.nodes[k] + 1]) / (coupling[0] + coupling[1]));
    const coulomb = new Float64Array(model.coulombMatrix?.length ?? 1);
    return {
      phonon,
      coulomb,
      z: axis.onNodes(this.normalZ()),
      shiftMeV: new Float64Array(phonon.length),
      chemicalPotentialMeV: 0,
    };
  }

  step(state: State, amplitudeMeV: number): { next: State; growth: number } {
    const { axis, integrals, last, isBandConstant } = this;
    const { kTMeV, nodeMeV } = axis;
    integrals?.update({
      ...state,
      phononPhiMeV: state.phonon.map((value) => amplitudeMeV * value),
      coulombPhiMeV: integrals.states.map((_, e) => amplitudeMeV * (state.coulomb[e] ?? state.coulomb[0])),
    });
    const phiAtFermi = (k: number): number => amplitudeMeV * (state.phonon[k] + state.coulomb[this.fermiIndex]);
    const propagator = nodeMeV.map((omega, k) =>
      integrals && !isBandConstant
        ? sum(integrals.propagators[k])
        : Math.PI / Math.sqrt((omega * state.z[k]) ** 2 + phiAtFermi(k) ** 2),
    );
    const coulomb = this.coulombPart(state, propagator, amplitudeMeV);
    const dependsOnEnergy = integrals && coulomb.length > 1 && !isBandConstant;
    const anomalous = propagator.map(
      (value, k) =>
        value * state.phonon[k] +
        (dependsOnEnergy ? dot(integrals.propagators[k], coulomb) : value * coulomb[this.fermiIndex]),
    );
    const normal = propagator.map((value, k) => value * nodeMeV[k] * state.z[k]);
    this.convolution.apply(axis.spread(normal, last.z.fill(0)), axis.spread(anomalous, last.phonon.fill(0)));
    for (let n = 0; n < axis.count; n++) {
      last.z[n] = 1 + last.z[n] / ((2 * n + 1) * Math.PI);
      last.phonon[n] *= kTMeV;
    }
    if (integrals && !isBandConstant) {
      const source = integrals.asymmetry.map((value) => -kTMeV * value);
      this.convolution.apply(new Float64Array(axis.count), axis.spread(source, last.shiftMeV.fill(0)));
    }
    const growth = last.phonon[0];
    const next = {
      phonon: axis.onNodes(last.phonon).map((value) => value / growth),
      coulomb,
      z: axis.onNodes(last.z),
      shiftMeV: axis.onNodes(last.shiftMeV),
      chemicalPotentialMeV:
        integrals && !isBandConstant ? integrals.nextChemicalPotentialMeV(state.chemicalPotentialMeV) : 0,
    };
    return { next, growth };
  }

  private coulombPart(state: State, propagator: Float64Array, amplitudeMeV: number): Float64Array {
    const { integrals, fermiIndex } = this;
    const { coulombMatrix, muStar, band } = this.model;
    const weights = this.axis.weights.map((weight) => 2 * this.axis.kTMeV * weight);
    const weightedPhonon = weights.map((weight, k) => weight * state.phonon[k]);
    // φ_c = −μ* · 2T Σ ⟨(φ_ph + φ_c)/Θ⟩
    if (!coulombMatrix || !integrals || !band) {
      return Float64Array.of((-muStar * dot(weightedPhonon, propagator)) / (1 + muStar * dot(weights, propagator)));
    }
    // φ_c(ε) = −∫ N W(ε, ε′) · 2T Σ φ(ε′)/Θ dε′. Above the cutoff φ = φ_c and Z = 1, and the sum is an arctangent.
    const size = coulombMatrix.length;
    const response = combine(integrals.propagators, weights, size).map((value, e) => {
      const energyMeV = Math.hypot(
        band.energyMeV[e] - state.chemicalPotentialMeV,
        amplitudeMeV * state.coulomb[e],
        1e-6,
      );
      return value + (integrals.states[e] * Math.atan(energyMeV / this.axis.edgeMeV)) / (Math.PI * energyMeV);
    });
    const pairs = combine(integrals.propagators, weightedPhonon, size).map(
      (value, e) => value + response[e] * state.coulomb[e],
    );
    const change = dots(coulombMatrix, pairs).map((value, e) => -value - state.coulomb[e]);
    // The separable part W(ε, 0) W(0, ε′)/W(0, 0) is inverted exactly; the mixer sees to the rest.
    const column = Float64Array.from(
      coulombMatrix,
      (row) => row[fermiIndex] / coulombMatrix[fermiIndex][fermiIndex] || 0,
    );
    const row = coulombMatrix[fermiIndex].map((value, e) => value * response[e]);
    if (column.every(Number.isFinite)) addScaled(change, -dot(row, change) / (1 + dot(row, column)), column);
    return change.map((value, e) => value + state.coulomb[e]);
  }
}
