// The Brillouin zone as part of a scene.
import { brillouinZone } from "../crystal/brillouin-zone.js";
import type { Lattice } from "../crystal/lattice.js";
import type { Scene } from "./scene.js";

/** Its edges and the directions of the reciprocal vectors. */
export function zoneParts(reciprocalLattice: Lattice): Required<Pick<Scene, "lines" | "axes">> {
  const ends = brillouinZone(reciprocalLattice).flatMap(({ corners }) =>
    corners.flatMap((corner, index) => [...corner, ...corners.at(index - 1)!]),
  );
  return {
    lines: [{ ends: Float64Array.from(ends) }],
    axes: { vectors: reciprocalLattice, names: ["b_{1}", "b_{2}", "b_{3}"] },
  };
}
