// Functions on the real axis, and what is read off them.
import type { Complex } from "./complex-array.js";

/** ω = step, 2 step, …, count · step. */
export interface RealGrid {
  readonly stepMeV: number;
  readonly count: number;
}

export const maxRealPoints = 200_000;

export interface RealAxisSolution {
  readonly temperatureK: number;
  readonly omegaMeV: Float64Array;
  readonly gapMeV: Complex;
  readonly z: Complex;
  readonly shiftMeV?: Complex;
  /** Padé approximants have no residual. */
  readonly residual?: number;
}

/** Where Re Δ(ω) falls through ω; 0 if it never lies above. */
export function gapEdgeMeV({ omegaMeV, gapMeV }: RealAxisSolution): number {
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
export function tunnellingDos({ omegaMeV, gapMeV }: RealAxisSolution): Float64Array {
  const eta = omegaMeV[0];
  return omegaMeV.map((omega, index) => {
    const re = omega ** 2 - eta ** 2 - gapMeV.re[index] ** 2 + gapMeV.im[index] ** 2;
    const im = 2 * (omega * eta - gapMeV.re[index] * gapMeV.im[index]);
    const size = Math.sqrt(re * re + im * im);
    // The branch is the one that makes a density of states positive.
    return Math.abs(omega * Math.sqrt((size + re) / 2) + eta * Math.sign(im) * Math.sqrt((size - re) / 2)) / size;
  });
}
