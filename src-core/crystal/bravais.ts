// The lattices that Quantum ESPRESSO numbers by `ibrav`, in its choice of axes (INPUT_PW, version 6.5 and later).
import { scaleLattice, type Lattice } from "./lattice.js";

/** a, b/a, c/a and three cosines whose meaning depends on `ibrav`. */
export type Celldm = readonly [number, number, number, number, number, number];

interface Bravais {
  readonly name: string;
  /** The indices of `celldm` after the first that it uses, from 1. */
  readonly uses: readonly number[];
  /** In units of a. The arguments are `celldm(2)` to `celldm(6)`. */
  vectors(b: number, c: number, cos4: number, cos5: number, cos6: number): Lattice;
}

const sine = (cosine: number): number => Math.sqrt(1 - cosine ** 2);

/** Three unit vectors with cosine γ between them rise by √((1 + 2γ)/3) along their axis. */
const rise = (cosine: number): number => Math.sqrt((1 + 2 * cosine) / 3);

function trigonalAboutZ(cosine: number): Lattice {
  const [x, y, z] = [Math.sqrt((1 - cosine) / 2), Math.sqrt((1 - cosine) / 6), rise(cosine)];
  return [
    [x, -y, z],
    [0, 2 * y, z],
    [-x, -y, z],
  ];
}

function trigonalAboutDiagonal(cosine: number): Lattice {
  const along = rise(cosine) / Math.sqrt(3);
  const across = Math.sqrt(1 - cosine) / 3;
  const [u, v] = [along - 2 * across, along + across];
  return [
    [u, v, v],
    [v, u, v],
    [v, v, u],
  ];
}

function triclinic(b: number, c: number, cosBC: number, cosAC: number, cosAB: number): Lattice {
  const y = (cosBC - cosAC * cosAB) / sine(cosAB);
  return [
    [1, 0, 0],
    [b * cosAB, b * sine(cosAB), 0],
    [c * cosAC, c * y, c * Math.sqrt(1 - cosAC ** 2 - y ** 2)],
  ];
}

const bravais = (name: string, uses: number[], vectors: Bravais["vectors"]): Bravais => ({ name, uses, vectors });

// prettier-ignore
export const bravaisLattices: ReadonlyMap<number, Bravais> = new Map([
  [1, bravais("simple cubic", [], () => [[1, 0, 0], [0, 1, 0], [0, 0, 1]])],
  [2, bravais("face-centred cubic", [], () => [[-0.5, 0, 0.5], [0, 0.5, 0.5], [-0.5, 0.5, 0]])],
  [3, bravais("body-centred cubic", [], () => [[0.5, 0.5, 0.5], [-0.5, 0.5, 0.5], [-0.5, -0.5, 0.5]])],
  [-3, bravais("body-centred cubic, symmetric axes", [], () => [[-0.5, 0.5, 0.5], [0.5, -0.5, 0.5], [0.5, 0.5, -0.5]])],
  [4, bravais("hexagonal", [3], (_, c) => [[1, 0, 0], [-0.5, Math.sqrt(3) / 2, 0], [0, 0, c]])],
  [5, bravais("trigonal about z", [4], (_b, _c, cos) => trigonalAboutZ(cos))],
  [-5, bravais("trigonal about (111)", [4], (_b, _c, cos) => trigonalAboutDiagonal(cos))],
  [6, bravais("simple tetragonal", [3], (_, c) => [[1, 0, 0], [0, 1, 0], [0, 0, c]])],
  [7, bravais("body-centred tetragonal", [3], (_, c) => [[0.5, -0.5, c / 2], [0.5, 0.5, c / 2], [-0.5, -0.5, c / 2]])],
  [8, bravais("simple orthorhombic", [2, 3], (b, c) => [[1, 0, 0], [0, b, 0], [0, 0, c]])],
  [9, bravais("C-centred orthorhombic", [2, 3], (b, c) => [[0.5, b / 2, 0], [-0.5, b / 2, 0], [0, 0, c]])],
  [-9, bravais("C-centred orthorhombic, other axes", [2, 3], (b, c) => [[0.5, -b / 2, 0], [0.5, b / 2, 0], [0, 0, c]])],
  [91, bravais("A-centred orthorhombic", [2, 3], (b, c) => [[1, 0, 0], [0, b / 2, -c / 2], [0, b / 2, c / 2]])],
  [10, bravais("face-centred orthorhombic", [2, 3], (b, c) => [[0.5, 0, c / 2], [0.5, b / 2, 0], [0, b / 2, c / 2]])],
  [11, bravais("body-centred orthorhombic", [2, 3], (b, c) =>
    [[0.5, b / 2, c / 2], [-0.5, b / 2, c / 2], [-0.5, -b / 2, c / 2]])],
  [12, bravais("monoclinic, unique axis c", [2, 3, 4], (b, c, cos) => triclinic(b, c, 0, 0, cos))],
  [-12, bravais("monoclinic, unique axis b", [2, 3, 5], (b, c, _, cos) => triclinic(b, c, 0, cos, 0))],
  [13, bravais("base-centred monoclinic, unique axis c", [2, 3, 4], (b, c, cos) =>
    [[0.5, 0, -c / 2], [b * cos, b * sine(cos), 0], [0.5, 0, c / 2]])],
  [-13, bravais("base-centred monoclinic, unique axis b", [2, 3, 5], (b, c, _, cos) =>
    [[0.5, b / 2, 0], [-0.5, b / 2, 0], [c * cos, 0, c * sine(cos)]])],
  [14, bravais("triclinic", [2, 3, 4, 5, 6], triclinic)],
]);

/** The indices (from 1) of the entries of `celldm` that give no cell for this `ibrav`. */
export function unusableCelldm(ibrav: number, celldm: Celldm): number[] {
  const leastCosine = Math.abs(ibrav) === 5 ? -0.5 : -1;
  const isUsable = (index: number, value: number): boolean =>
    index <= 3 ? value > 0 : leastCosine < value && value < 1;
  const lattice = bravaisLattices.get(ibrav);
  const unusable = [1, ...(lattice?.uses ?? [])].filter((index) => !isUsable(index, celldm[index - 1]));
  if (unusable.length > 0 || ibrav !== 14) return unusable;
  return Number.isNaN(triclinic(1, 1, celldm[3], celldm[4], celldm[5])[2][2]) ? [4, 5, 6] : [];
}

/** In the unit of `celldm(1)`; `undefined` for an unknown `ibrav`, for 0, and for parameters that give no cell. */
export function bravaisLattice(ibrav: number, celldm: Celldm): Lattice | undefined {
  const lattice = bravaisLattices.get(ibrav);
  const [a, ...shape] = celldm;
  return lattice && unusableCelldm(ibrav, celldm).length === 0 ? scaleLattice(lattice.vectors(...shape), a) : undefined;
}

export interface CellEdges {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly cosAB: number;
  readonly cosAC: number;
  readonly cosBC: number;
}

/** `celldm(1)` keeps the unit of the edges. */
export function celldmFromEdges(ibrav: number, { a, b, c, cosAB, cosAC, cosBC }: CellEdges): Celldm {
  return [a, b / a, c / a, ibrav === 14 ? cosBC : cosAB, cosAC, cosAB];
}
