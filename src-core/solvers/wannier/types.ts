import type { KStencil } from "../../crystal/k-stencil.js";
import type { Lattice, Vector3 } from "../../crystal/lattice.js";
import type { MatrixStack } from "../../numerics/matrix-stack.js";

export interface KSpace {
  readonly cellAng: Lattice;
  readonly mesh: Vector3;
  /** Fractional, three for each. */
  readonly kPoints: Float64Array;
  readonly stencil: KStencil;
  /** The states are real and at Γ alone, and the stencil has one of each pair ±b. */
  readonly isGammaOnly?: boolean;
}

/** Mₘₙ(k, b) = ⟨uₘ(k)|uₙ(k + b)⟩. */
export interface Overlaps {
  readonly matrices: MatrixStack;
  /** For each link of the stencil, the index of its matrix. By default they are in the stencil's order. */
  readonly places?: Int32Array;
}

/** Iteration ends when the change has been below the tolerance for `window` steps in a row. */
export interface Stopping {
  readonly maxSteps: number;
  readonly tolerance: number;
  readonly window: number;
}

/** What a state of the DFT run is used for. */
export const DISCARDED = 0;
export const FREE = 1;
export const FROZEN = 2;

export interface DisentanglementOptions extends Stopping {
  /** `energiesEV[k * bandCount + band]`. */
  readonly energiesEV: Float64Array;
  /** For each energy: DISCARDED, FREE or FROZEN. See `stateRoles`. */
  readonly roles: Uint8Array;
  readonly mixRatio: number;
}

/** Only the first `count` functions are localised. */
export interface Selection {
  readonly count: number;
  /** Adds strength · |r − centre|² for each of them. */
  readonly constraint?: { readonly strength: number; readonly centresAng: readonly Vector3[] };
}

export interface Guiding {
  /** Where the functions are expected. Those that are not known are found from the overlaps. */
  readonly centresAng: readonly (Vector3 | undefined)[];
  /** The guides are used from this step on, and follow the functions every so many steps. */
  readonly firstStep: number;
  readonly interval: number;
}

export interface LocalisationOptions extends Stopping {
  readonly functional?: "marzari-vanderbilt" | "stengel-spaldin";
  readonly selection?: Selection;
  readonly guiding?: Guiding;
  /** After convergence the gauge is turned at random by about this angle, up to `count` times, to look for a lower minimum. */
  readonly noise?: { readonly radians: number; readonly count: number };
}

/** The content of a `.dmn` file. Operation s takes irreducible point i to `images[i * operationCount + s]`. */
export interface SiteSymmetry {
  readonly operationCount: number;
  readonly irreduciblePoints: Int32Array;
  readonly images: Int32Array;
  /** How the Wannier functions and the bands transform, indexed like `images`. */
  readonly ofFunctions: MatrixStack;
  readonly ofBands: MatrixStack;
  /** The largest sum of |U†D†Ud − 1| over the elements and over the operations that fix a k-point. */
  readonly tolerance: number;
}

export interface Spreads {
  /** Cartesian, three for each function. */
  readonly centresAng: Float64Array;
  readonly spreadsAng2: Float64Array;
  /** What is minimised: Ω, or with a selection the part of the selected functions and the penalty. */
  readonly objectiveAng2: number;
  /** Ω_D of the functions that count in the objective. */
  readonly diagonalAng2: number;
  /** Σ |r − centre|² of constrained functions. */
  readonly strayAng2: number;
}

export interface LocalisationStep extends Spreads {
  readonly gradientNormAng: number;
}

/** Ω_I after a step, and as it was estimated from the step before. */
export interface DisentanglementStep {
  readonly estimateAng2: number;
  readonly omegaAng2: number;
}

export interface Subspace {
  readonly converged: boolean;
  readonly history: readonly DisentanglementStep[];
  /** For each k-point, bands × functions: the eigenstates of the Hamiltonian within the subspace. */
  readonly matrices: MatrixStack;
}

/** "singular" is a minimum at which an Mₙₙ(k, b) vanishes. The spread has no gradient there, and is less precise. */
export type Ending = "converged" | "singular" | "unconverged";

export interface Localisation {
  /** With no steps asked for, it has converged. */
  readonly ending: Ending;
  /** From the starting gauge to the final one. */
  readonly history: readonly LocalisationStep[];
  /** The step after which the minimiser was stuck, and took a detour on which the spread may rise. */
  readonly stuckAt?: number;
  /** The detour brought in guiding centres. */
  readonly hasOwnGuides: boolean;
  readonly omegaInvariantAng2: number;
  /** For each k-point, functions × functions. */
  readonly u: MatrixStack;
  /** For each link of the stencil, in the final gauge. */
  readonly m: MatrixStack;
  /** The largest norm of M(k, b) − M(k + b, −b)†, which is zero for sound overlaps. */
  readonly overlapAsymmetry: number;
}
