// The usual names of the symmetry points of the commonest lattices (Setyawan and Curtarolo, Comput. Mater. Sci. 49, 299).
import { reduceLattice } from "./lattice-reduction.js";
import {
  dot,
  integerBox,
  mapVector,
  norm,
  subtract,
  toCartesian,
  toFractional,
  type Lattice,
  type Vector3,
} from "./lattice.js";

interface Match {
  readonly name: string | undefined;
  /** Grows with the distance from the exact point. */
  readonly misfit: number;
}

const isNear = (a: number, b: number): boolean => Math.abs(a - b) < 2e-3;

/**
 * By the number of shortest reciprocal vectors G, which tells the three cubic lattices apart: each point's |k|²/|G|²,
 * and the number of lattice points that are as near to it as the nearest.
 */
const cubicPoints: Readonly<Record<number, readonly (readonly [name: string, squared: number, ties: number])[]>> = {
  6: [
    ["X", 1 / 4, 2],
    ["M", 1 / 2, 4],
    ["R", 3 / 4, 8],
  ],
  8: [
    ["X", 1 / 3, 2],
    ["L", 1 / 4, 2],
    ["W", 5 / 12, 4],
    ["K", 3 / 8, 3],
  ],
  12: [
    ["H", 1 / 2, 6],
    ["N", 1 / 4, 2],
    ["P", 3 / 8, 4],
  ],
};

function cubicNames(reciprocalCell: Lattice): ((k: Vector3) => Match | undefined) | undefined {
  const { vectors } = reduceLattice(reciprocalCell);

  const shortest = Math.min(...vectors.map(norm));
  const squared = (vector: Vector3): number => dot(vector, vector) / shortest ** 2;
  const around = integerBox([-2, -2, -2], [2, 2, 2])
    .map((steps) => toCartesian(vectors, steps))
    .filter((vector) => squared(vector) < 4.1);
  const shell = around.filter((vector) => isNear(squared(vector), 1));
  // The shortest vectors of a cubic lattice spread evenly over all directions.
  const isCubic = vectors.every((axis) =>
    isNear(
      shell.reduce((total, vector) => total + dot(vector, axis) ** 2, 0) / shortest ** 4 / shell.length,
      squared(axis) / 3,
    ),
  );
  const known = cubicPoints[shell.length];
  if (!isCubic || !known) return undefined;
  return (k) => {
    const folded = subtract(k, toCartesian(vectors, mapVector(toFractional(vectors, k), Math.round)));
    const distances = around.map((vector) => squared(subtract(folded, vector)));
    const least = Math.min(...distances);
    const ties = distances.filter((distance) => isNear(distance, least));
    const [name, size] =
      [["Γ", 0, 1] as const, ...known].find(([, own, count]) => isNear(own, least) && count === ties.length) ?? [];
    const misfit = Math.abs(ties.reduce((a, b) => a + b) / ties.length - (size ?? NaN));
    if (!(misfit < 2e-5)) return undefined;
    // U is the image of K that lies on a square face.
    const isOnSquare =
      isNear(squared(k), least) && shell.filter((vector) => isNear(squared(subtract(k, vector)), least)).length === 1;
    return { name: name === "K" && isOnSquare ? "U" : name, misfit: misfit + Math.max(...ties) - least };
  };
}

/** Hexagonal, tetragonal and orthorhombic primitive cells, with the third vector as the axis. */
function prismNames(reciprocalCell: Lattice): (k: Vector3) => Match | undefined {
  const [a, b, c] = reciprocalCell;
  const cosine = (u: Vector3, v: Vector3): number => dot(u, v) / (norm(u) * norm(v));
  const isUpright = isNear(cosine(a, c), 0) && isNear(cosine(b, c), 0);
  const hasEqualSides = isNear(norm(a) / norm(b), 1);
  const hexagonalK = cosine(a, b) > 0 ? ["22", "44"] : ["24", "42"];
  // By the first two coordinates in sixths: the names at height 0 and at height ½.
  let names: Record<string, string> = {};
  if (isUpright && hasEqualSides && isNear(Math.abs(cosine(a, b)), 0.5))
    names = { "00": "ΓA", "30": "ML", "03": "ML", "33": "ML", [hexagonalK[0]]: "KH", [hexagonalK[1]]: "KH" };
  else if (isUpright && isNear(cosine(a, b), 0))
    names = hasEqualSides
      ? { "00": "ΓZ", "30": "XR", "03": "XR", "33": "MA" }
      : { "00": "ΓZ", "30": "XU", "03": "YT", "33": "SR" };
  return (k) => {
    const fractions = toFractional(reciprocalCell, k);
    const misfit = norm(mapVector(fractions, (value) => value - Math.round(6 * value) / 6));
    if (!isNear(misfit, 0)) return undefined;
    const [i, j, height] = fractions.map((value) => ((Math.round(6 * value) % 6) + 6) % 6);
    return { name: i + j + height === 0 ? "Γ" : names[`${i}${j}`]?.[height / 3], misfit };
  };
}

/** The names of Cartesian points along a path, in the unit of the cell. In other lattices only Γ and its images get one. */
export function pointNames(reciprocalCell: Lattice, points: readonly Vector3[]): (string | undefined)[] {
  const matches = points.map(cubicNames(reciprocalCell) ?? prismNames(reciprocalCell));
  // On a dense path the neighbours of a symmetry point are within the tolerance too.
  const isBeaten = ({ name, misfit }: Match, other: Match | undefined): boolean =>
    other !== undefined && other.name === name && other.misfit < misfit - 1e-12;
  return matches.map((match, i) =>
    match && !isBeaten(match, matches[i - 1]) && !isBeaten(match, matches[i + 1]) ? match.name : undefined,
  );
}
