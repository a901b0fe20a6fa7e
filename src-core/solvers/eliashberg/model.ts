// What the isotropic Eliashberg equations are solved for.

/** α²F as a quadrature: ∫ α²F(ω) f(ω) dω = Σ weightMeV[j] f(omegaMeV[j]), with every ω > 0. */
export interface Modes {
  readonly omegaMeV: Float64Array;
  readonly weightMeV: Float64Array;
}

/** Which ωₙ = (2n + 1)πk_BT are kept. All sums stop there, that of Z too. */
export interface Frequencies {
  readonly cutoffMeV: number;
  /**
   * `below` (the default, as in EPW): those under the cutoff. `above` (IsoME): one more. `smooth`: the last one counts
   * in part, so that results have no steps in T.
   */
  readonly rounding?: "below" | "above" | "smooth";
  /** A fixed number at every temperature, instead of the cutoff. */
  readonly count?: number;
  /** The only n that enter the sums, in rising order from 0. Nothing stands in for the others. */
  readonly sample?: (count: number) => readonly number[];
}

/** An electronic density of states on a quadrature grid that is even around the Fermi level. */
export interface Band {
  /** From the Fermi level, rising. */
  readonly energyMeV: Float64Array;
  readonly weightMeV: Float64Array;
  /** The weights for the energy shift χ and the electron count, which may use a narrower window. */
  readonly shiftWeightMeV: Float64Array;
  /** N(ε)/N(0). */
  readonly relativeDos: Float64Array;
  /** The phonon terms use N(0) throughout, and only the Coulomb matrix sees N(ε). */
  readonly isConstantForPhonons?: boolean;
  /** How the chemical potential moves; by default it stays. */
  readonly electronCount?: ElectronCount;
}

/** `exact` keeps the number of electrons. `epw` is EPW's truncated count, which depends on N(0) per spin, eV and cell. */
export type ElectronCount = { readonly kind: "exact" } | { readonly kind: "epw"; readonly fermiDosPerEV: number };

export interface EliashbergModel {
  readonly modes: Modes;
  readonly frequencies: Frequencies;
  /** It refers to the cutoff, and is not rescaled. With a Coulomb matrix it is not used. */
  readonly muStar: number;
  /** Without it the density of states is constant and the band infinitely wide. */
  readonly band?: Band;
  /** N(0) W(ε, ε′) on the band's grid, row by row. */
  readonly coulombMatrix?: readonly Float64Array[];
}
