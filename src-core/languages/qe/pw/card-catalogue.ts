import type { ReleaseRange } from "../../release.js";

export interface CardKind extends ReleaseRange {
  readonly name: string;
  /** With their meanings, in the order in which pw.x looks for them anywhere in the card's first line. */
  readonly options?: Readonly<Record<string, string>>;
  readonly description: string;
}

const kPointOptions = {
  crystal_b:
    "the corners of a path in fractions of the reciprocal vectors, each with the number of points up to the next",
  crystal_c: "three points in those fractions that span a plane",
  crystal: "a count, then each point in fractions of the reciprocal vectors, with its weight",
  tpiba_b: "the corners of a path in 2π/alat, each with the number of points up to the next",
  tpiba_c: "three points in 2π/alat that span a plane",
  tpiba: "a count, then each point in 2π/alat, with its weight (the default)",
};

export const cardKinds: readonly CardKind[] = [
  {
    name: "ATOMIC_SPECIES",
    description: "One row for each of the `ntyp` atom types: its label, its mass in amu and its pseudopotential file.",
  },
  {
    name: "ATOMIC_POSITIONS",
    options: {
      crystal_sg: "fractions or Wyckoff positions of the inequivalent atoms, with `space_group`",
      crystal: "fractions of the lattice vectors",
      bohr: "Cartesian, in bohr",
      angstrom: "Cartesian, in Å",
      alat: "Cartesian, in units of the lattice parameter (the default)",
    },
    description:
      "One row for each of the `nat` atoms: its label and three coordinates, which may be expressions such as `1/3`. Three further integers, 0 or 1, fix or free each coordinate.",
  },
  {
    name: "K_POINTS",
    options: {
      automatic: "a Monkhorst–Pack grid reduced by symmetry: three sizes and three shifts of 0 or 1",
      ...kPointOptions,
      gamma: "Γ alone with real wavefunctions, which ph.x cannot use",
    },
    description: "The k-points. The nscf run before Wannier90 or EPW needs the whole uniform grid as a `crystal` list.",
  },
  {
    name: "ADDITIONAL_K_POINTS",
    since: "6.7",
    options: kPointOptions,
    description: "Further k-points of zero weight, as for bands with a hybrid functional.",
  },
  {
    name: "CELL_PARAMETERS",
    options: { bohr: "in bohr", angstrom: "in Å", alat: "in units of `celldm(1)` or `A`" },
    description: "The three lattice vectors, one to a row, for `ibrav = 0`.",
  },
  {
    name: "OCCUPATIONS",
    description:
      "The occupation of each of the `nbnd` bands, for `occupations = 'from_input'`. The second spin starts on a new row.",
  },
  {
    name: "CONSTRAINTS",
    description:
      "A count, then one row for each constraint on distances, angles or coordination in fixed-cell dynamics.",
  },
  {
    name: "ATOMIC_VELOCITIES",
    description: "One row for each atom: its label and its initial velocity in atomic units.",
  },
  { name: "ATOMIC_FORCES", description: "One row for each atom: its label and an external force in Ry/bohr." },
  {
    name: "HUBBARD",
    since: "7.1",
    options: {
      "ortho-atomic": "Löwdin-orthogonalised atomic orbitals",
      "norm-atomic": "normalised atomic orbitals",
      atomic: "the atomic orbitals of the pseudopotential, the only choice that ph.x supports",
      wf: "Wannier functions from pmw.x",
      pseudo: "the projectors of the pseudopotential",
    },
    description: "The parameters of DFT+U, in eV, in rows such as `U Fe-3d 4.0`.",
  },
  {
    name: "SOLVENTS",
    since: "7.1",
    description: "One row for each solvent of 3D-RISM: its label, density and molecule file.",
  },
  { name: "TOTAL_CHARGE", since: "6.8", description: "The net charge of the cell, in place of `tot_charge`." },
  { name: "REF_CELL_PARAMETERS", description: "A reference cell for cp.x." },
  { name: "AUTOPILOT", description: "Changes of settings during a cp.x run." },
  { name: "KSOUT", description: "The states that cp.x prints." },
  { name: "PLOT_WANNIER", description: "The Wannier functions that cp.x plots." },
];
