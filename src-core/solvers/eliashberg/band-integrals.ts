// Integrals over the band of 1/Θ, with Θ = (ωZ)² + (ε − μ + χ)² + φ², and the electron count.
import { intervalOf } from "../../numerics/interpolation.js";
import { dot, sum } from "../../numerics/vector.js";
import type { MatsubaraAxis } from "./matsubara.js";
import type { Band } from "./model.js";

/** On the nodes, but for the Coulomb part of φ, which is on the band's grid. */
export interface SelfEnergy {
  readonly z: Float64Array;
  readonly shiftMeV: Float64Array;
  readonly phononPhiMeV: Float64Array;
  readonly coulombPhiMeV: Float64Array;
  readonly chemicalPotentialMeV: number;
}

export class BandIntegrals {
  /** For each node, weight · N(ε)/N(0)/Θ on the band's grid. */
  readonly propagators: Float64Array[];
  /** For each node, ∫ (ε − μ + χ)/Θ N(ε)/N(0) dε. */
  readonly asymmetry: Float64Array;
  /** Weights times N(ε)/N(0). */
  readonly states: Float64Array;
  private readonly shiftStates: Float64Array;

  constructor(
    private readonly band: Band,
    private readonly axis: MatsubaraAxis,
  ) {
    this.states = band.weightMeV.map((weight, e) => weight * band.relativeDos[e]);
    this.shiftStates = band.shiftWeightMeV.map((weight, e) => weight * band.relativeDos[e]);
    this.propagators = axis.nodes.map(() => new Float64Array(band.energyMeV.length));
    this.asymmetry = new Float64Array(axis.nodes.length);
  }

  update({ z, shiftMeV, phononPhiMeV, coulombPhiMeV, chemicalPotentialMeV }: SelfEnergy): void {
    const { states, shiftStates } = this;
    const { energyMeV } = this.band;
    for (const [k, row] of this.propagators.entries()) {
      const centreMeV = chemicalPotentialMeV - shiftMeV[k];
      const squared = (this.axis.nodeMeV[k] * z[k]) ** 2;
      const phononPhi = phononPhiMeV[k];
      let asymmetry = 0;
      for (let e = 0; e < row.length; e++) {
        const x = energyMeV[e] - centreMeV;
        const phi = phononPhi + coulombPhiMeV[e];
        const inverse = 1 / (squared + x * x + phi * phi);
        row[e] = states[e] * inverse;
        asymmetry += shiftStates[e] * x * inverse;
      }
      const below = intervalOf(energyMeV, centreMeV);
      const widthMeV = Math.sqrt(squared + (phononPhi + coulombPhiMeV[below]) ** 2);
      this.asymmetry[k] = asymmetry + this.resolvePeak(row, below, centreMeV, widthMeV);
    }
  }

  /**
   * A grid misses a Lorentzian that is narrower than its step h. What it misses is known: Σ h/(x − iw) is
   * π cot(π(x₀ − iw)/h) where the integral is iπ. Adds that to the row, and gives the like term of the asymmetry.
   */
  private resolvePeak(row: Float64Array, below: number, centreMeV: number, widthMeV: number): number {
    const { energyMeV, relativeDos } = this.band;
    const stepMeV = energyMeV[below + 1] - energyMeV[below];
    const fraction = (centreMeV - energyMeV[below]) / stepMeV;
    const decay = (2 * Math.PI * widthMeV) / stepMeV;
    if (decay > 36 || fraction < 0 || fraction > 1) return 0;
    const phase = 2 * Math.PI * fraction;
    const denominator = Math.cosh(decay) - Math.cos(phase);
    const missed = ((Math.PI / widthMeV) * (Math.exp(-decay) - Math.cos(phase))) / denominator;
    const shares = [(1 - fraction) * relativeDos[below], fraction * relativeDos[below + 1]];
    row[below] += shares[0] * missed;
    row[below + 1] += shares[1] * missed;
    return ((shares[0] + shares[1]) * Math.PI * Math.sin(phase)) / denominator;
  }

  /** A Newton step towards the chemical potential that the band's electron count asks for. */
  nextChemicalPotentialMeV(currentMeV: number): number {
    const { electronCount, energyMeV } = this.band;
    const { kTMeV, edgeMeV, weights } = this.axis;
    if (!electronCount) return 0;
    const over = (term: (energyMeV: number) => number): number => dot(this.shiftStates, energyMeV.map(term));
    const summed = 4 * kTMeV * dot(weights, this.asymmetry);
    if (electronCount.kind === "exact") {
      // The frequencies above the cutoff are those of free electrons, and sum to the arctangent.
      const free = over(
        (energy) => Math.tanh(energy / (2 * kTMeV)) - (2 / Math.PI) * Math.atan((energy - currentMeV) / edgeMeV),
      );
      return currentMeV - (free - summed) / 2;
    }
    // EPW has no such tail, counts the point at the Fermi level as empty, and divides the sum alone by N(0).
    const free = electronCount.fermiDosPerEV * over((energy) => (energy < -1e-6 ? -1 : 1));
    const slope = (4 / Math.PI) * Math.atan(edgeMeV / (sum(this.band.shiftWeightMeV) / 2));
    return currentMeV - (free - summed) / slope;
  }
}
