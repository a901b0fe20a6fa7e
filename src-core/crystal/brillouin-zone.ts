import { reduceLattice } from "./lattice-reduction.js";
import { add, cross, dot, norm, scale, subtract, toCartesian, type Lattice, type Vector3 } from "./lattice.js";

export interface ZoneFace {
  /** Half the lattice vector that the face bisects. The zone is where x·foot ≤ foot·foot for every face. */
  readonly foot: Vector3;
  /** In order around the face. */
  readonly corners: readonly Vector3[];
}

/** The part of a convex polygon where x·foot ≤ foot·foot. Entries past the third are interpolated along. */
export function clipPolygon(corners: readonly (readonly number[])[], foot: Vector3): readonly (readonly number[])[] {
  const limit = dot(foot, foot);
  const heights = corners.map(([x, y, z]) => x * foot[0] + y * foot[1] + z * foot[2] - limit);
  if (heights.every((height) => height <= 0)) return corners;
  return corners.flatMap((corner, index) => {
    const next = (index + 1) % corners.length;
    const kept = heights[index] <= 0 ? [corner] : [];
    if (heights[index] <= 0 === heights[next] <= 0) return kept;
    const fraction = heights[index] / (heights[index] - heights[next]);
    return [...kept, corner.map((value, entry) => value + fraction * (corners[next][entry] - value))];
  });
}

/** The Wigner-Seitz cell of a lattice: of the reciprocal lattice, the first Brillouin zone. */
export function brillouinZone(lattice: Lattice): ZoneFace[] {
  // In a reduced basis every face bisects a vector with coefficients −1, 0 or 1.
  const basis = reduceLattice(lattice).vectors;
  const steps = [-0.5, 0, 0.5];
  const feet = steps
    .flatMap((i) => steps.flatMap((j) => steps.map((k) => toCartesian(basis, [i, j, k]))))
    .filter((foot) => dot(foot, foot) > 0);
  const lengths = basis.map((vector) => norm(vector));
  // Files give their vectors to six decimals, which must not split a corner into a tiny face.
  const tolerance = 1e-4 * Math.min(...lengths);
  return feet.flatMap((foot) => {
    const square = squareAbout(foot, 2 * Math.max(...lengths));
    const clipped = feet.filter((other) => other !== foot).reduce(clipPolygon, square) as readonly Vector3[];
    const corners = clipped.filter((corner, index) => norm(subtract(corner, clipped.at(index - 1)!)) > tolerance);
    return corners.length >= 3 ? [{ foot, corners }] : [];
  });
}

function squareAbout(foot: Vector3, halfDiagonal: number): readonly (readonly number[])[] {
  const sized = (vector: Vector3): Vector3 => scale(vector, halfDiagonal / norm(vector));
  const across = sized(cross(foot, Math.abs(foot[0]) < 0.5 * norm(foot) ? [1, 0, 0] : [0, 1, 0]));
  const up = sized(cross(foot, across));
  return [add(foot, across), add(foot, up), subtract(foot, across), subtract(foot, up)];
}
