import type { Lattice, Vector3 } from "./lattice.js";

export interface Atom {
  /** As the file spells it: `Fe1` and `Fe2` are two species of one element. */
  readonly label: string;
  /** Cartesian. */
  readonly positionAng: Vector3;
}

export interface Structure {
  /** Absent for a molecule. */
  readonly cellAng?: Lattice;
  readonly atoms: readonly Atom[];
}

/** Values at origin + Σ (iₐ/sizeₐ) spanₐ, so the far faces of the span hold no points. */
export interface Grid {
  readonly size: Vector3;
  readonly origin: Vector3;
  readonly span: Lattice;
  /** The third index runs fastest. */
  readonly values: Float64Array;
  /** The values repeat with the span. */
  readonly isPeriodic: boolean;
}
