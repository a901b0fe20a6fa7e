// Functions on the real axis, and what is read off them.
import { tabulate } from "../../numerics/vector.js";
import type { Complex } from "./complex-array.js";

/** ω = step, 2 step, …, count · step. */
export interface RealGrid {
  readonly stepMeV: number;
  readonly count: number;
}

export const maxRealPoints = 200_000;

export function realFrequencies({ stepMeV, count }: RealGrid): Float64Array {
  return tabulate(count, (index) => (index + 1) * stepMeV);
}

export interface RealAxisSolution {
  readonly temperatureK: number;
  readonly omegaMeV: Float64Array;
  readonly gapMeV: Complex;
  readonly z: Complex;
  readonly shiftMeV?: Complex;
  /** Padé approximants have no residual. */
  readonly residual?: number;
}

type RealGap = Pick<RealAxisSolution, "omegaMeV" | "gapMeV">;

/** Where Re Δ(ω) falls through ω; 0 if it never lies above. */
export function gapEdgeMeV({ omegaMeV, gapMeV }: RealGap): number {
  const excess = (index: number): number => gapMeV.re[index] - omegaMeV[index];
  for (let index = 1; index < omegaMeV.length; index++) {
    const [before, after] = [excess(index - 1), excess(index)];
    // Thermal phonons make Δ imaginary at the lowest energies; a crossing there is no edge.
    if (before <= 0 || after > 0 || Math.abs(gapMeV.im[index]) > omegaMeV[index]) continue;
    return omegaMeV[index - 1] + ((omegaMeV[index] - omegaMeV[index - 1]) * before) / (before - after);
  }
  return 0;
}

/** N_s/N(0) = Re[ω/√(ω² − Δ²)] at ω + iη, with η one step of the grid, as in EPW. */
export function tunnellingDos(solution: RealGap): Float64Array {
  return addTunnellingDos(new Float64Array(solution.omegaMeV.length), 1, solution);
}

export function addTunnellingDos(dos: Float64Array, weight: number, { omegaMeV, gapMeV }: RealGap): Float64Array {
  const eta = omegaMeV[0];
  for (let index = 0; index < dos.length; index++) {
    const omega = omegaMeV[index];
    const gapRe = gapMeV.re[index];
    const gapIm = gapMeV.im[index];
    const re = omega * omega - eta * eta - gapRe * gapRe + gapIm * gapIm;
    const im = 2 * (omega * eta - gapRe * gapIm);
    const size = Math.sqrt(re * re + im * im);
    // The branch is the one that makes a density of states positive.
    const projection = omega * Math.sqrt((size + re) / 2) + eta * Math.sign(im) * Math.sqrt((size - re) / 2);
    dos[index] += (weight * Math.abs(projection)) / size;
  }
  return dos;
}
