// Guiding centres: the point g for which e^(−ib·g) has the phases of ⟨Mₙₙ(b)⟩, whatever their branches.
import { add, cross, dot, inverse, mapVector, norm, scale, type Lattice, type Vector3 } from "../../crystal/lattice.js";
import type { PairedOverlaps } from "./paired-overlaps.js";
import { nearestBranch } from "./spread.js";

type Directions = Pick<PairedOverlaps, "vectorsInvAng" | "weightsAng2">;

function refined(
  { vectorsInvAng, weightsAng2 }: Directions,
  phases: readonly number[],
  start: Vector3,
): { guide: Vector3; misfit: number } {
  const guide = vectorsInvAng.reduce<Vector3>(
    (sum, b, at) => add(sum, scale(b, -weightsAng2[at] * nearestBranch(phases[at], -dot(b, start)))),
    [0, 0, 0],
  );
  const misfit = vectorsInvAng.reduce((sum, b, at) => sum + nearestBranch(phases[at] + dot(b, guide), 0) ** 2, 0);
  return { guide, misfit };
}

/** From the principal phases of the first three independent b-vectors, which puts it near the origin, as in Wannier90. */
function principalGuide({ vectorsInvAng }: Directions, phases: readonly number[]): Vector3 {
  const [first] = vectorsInvAng;
  const second = vectorsInvAng.findIndex((b) => norm(cross(first, b)) > 1e-4 * norm(first) * norm(b));
  if (second < 0) return [0, 0, 0];
  const normal = cross(first, vectorsInvAng[second]);
  const third = vectorsInvAng.findIndex((b) => Math.abs(dot(normal, b)) > 1e-4 * norm(normal) * norm(b));
  if (third < 0) return [0, 0, 0];
  const rows: Lattice = inverse([first, vectorsInvAng[second], vectorsInvAng[third]]);
  return mapVector(first, (_, axis) => -dot(rows[axis], [phases[0], phases[second], phases[third]]));
}

/**
 * @param phases The argument of ⟨Mₙₙ⟩ for each b.
 * @param keepsImage The guide stays near the earlier one, and does not move to an equivalent point near the origin.
 */
export function fitGuide(
  directions: Directions,
  phases: readonly number[],
  earlier?: Vector3,
  keepsImage = false,
): Vector3 {
  const followed = earlier && refined(directions, phases, earlier);
  if (followed && keepsImage) return followed.guide;
  const fresh = refined(directions, phases, principalGuide(directions, phases));
  return followed && followed.misfit < fresh.misfit - 1e-6 ? followed.guide : fresh.guide;
}
