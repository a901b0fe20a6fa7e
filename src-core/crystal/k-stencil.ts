// The neighbours of every k-point, in the order in which Wannier90's files list them.
import type { Shell } from "./b-vectors.js";
import { add, norm, reciprocal, toCartesian, toFractional, type Lattice, type Vector3 } from "./lattice.js";

/** A link is k · neighbourCount + slot. The slots of different k-points hold the b-vectors in different orders. */
export interface KStencil {
  readonly neighbourCount: number;
  /** For each link, the k-point that is k + b up to a reciprocal lattice vector G. */
  readonly neighbours: Int32Array;
  /** Three for each link: G, with k + b = neighbour + G. */
  readonly shifts: Int32Array;
  /** For each link, the slot that its b-vector has at the first k-point. */
  readonly directions: Int32Array;
  /** The b-vectors of the first k-point. */
  readonly vectorsInvAng: readonly Vector3[];
  readonly weightsAng2: readonly number[];
}

/**
 * Wannier90 lists a shell by the length of G, then by G's indices from the largest down, then by the neighbour.
 * @param found As `findNeighbours` gives them.
 */
export function orderedStencil(
  cellAng: Lattice,
  kPoints: Float64Array,
  shells: readonly Shell[],
  found: Int32Array,
): KStencil {
  const basis = reciprocal(cellAng);
  const members = shells.flatMap(({ vectorsInvAng, weightAng2 }, shell) =>
    vectorsInvAng.map((b) => ({ b, shell, weightAng2, step: toFractional(basis, b) })),
  );
  const neighbourCount = members.length;
  const neighbours = new Int32Array(found.length);
  const shifts = new Int32Array(3 * found.length);
  const directions = new Int32Array(found.length);
  const entries = members.map(({ shell, step }, member) => ({
    member,
    shell,
    step,
    other: 0,
    g: [0, 0, 0] as [number, number, number],
    length: 0,
  }));
  const firstOrder: number[] = [];
  for (let k = 0, link = 0; link < found.length; k++) {
    for (const entry of entries) {
      const { g, step } = entry;
      const other = (entry.other = found[link + entry.member]);
      for (let axis = 0; axis < 3; axis++)
        g[axis] = Math.round(kPoints[3 * k + axis] + step[axis] - kPoints[3 * other + axis]) | 0;
      entry.length = g[0] || g[1] || g[2] ? norm(toCartesian(basis, g)) : 0;
    }
    entries.sort((a, b) => {
      const byLength = Math.abs(a.length - b.length) < 1e-8 ? 0 : a.length - b.length;
      return (
        a.shell - b.shell || byLength || b.g[0] - a.g[0] || b.g[1] - a.g[1] || b.g[2] - a.g[2] || a.other - b.other
      );
    });
    for (const { member, other, g } of entries) {
      if (k === 0) firstOrder.push(member);
      neighbours[link] = other;
      shifts.set(g, 3 * link);
      directions[link++] = firstOrder.indexOf(member);
    }
  }
  const vectorsInvAng = firstOrder.map((member) => members[member].b);
  const weightsAng2 = firstOrder.map((member) => members[member].weightAng2);
  return { neighbourCount, neighbours, shifts, directions, vectorsInvAng, weightsAng2 };
}

/** For each direction, that of −b, or −1 if the stencil has none. */
function oppositeDirections({ vectorsInvAng }: KStencil): number[] {
  return vectorsInvAng.map((b) => vectorsInvAng.findIndex((other) => norm(add(b, other)) < 1e-3 * norm(b)));
}

/** The first direction of each pair ±b, with the weight of both. */
export function pairedDirections(stencil: KStencil): { direction: number; opposite: number; weightAng2: number }[] {
  return oppositeDirections(stencil).flatMap((opposite, direction) => {
    if (opposite >= 0 && opposite < direction) return [];
    return { direction, opposite, weightAng2: (opposite < 0 ? 1 : 2) * stencil.weightsAng2[direction] };
  });
}

/** For real states at Γ alone, which need only one of each pair ±b. */
export function halvedStencil(stencil: KStencil): KStencil {
  const pairs = pairedDirections(stencil);
  return {
    neighbourCount: pairs.length,
    neighbours: new Int32Array(pairs.length),
    shifts: Int32Array.from(
      pairs.flatMap(({ direction }) => [...stencil.shifts.subarray(3 * direction, 3 * direction + 3)]),
    ),
    directions: Int32Array.from(pairs.keys()),
    vectorsInvAng: pairs.map(({ direction }) => stencil.vectorsInvAng[direction]),
    weightsAng2: pairs.map(({ weightAng2 }) => weightAng2),
  };
}

/** Three for each link: b as the difference of the k-points as they are listed, rounding errors and all. */
export function linkVectorsInvAng(
  cellAng: Lattice,
  kPoints: Float64Array,
  { neighbourCount, neighbours, shifts }: KStencil,
): Float64Array {
  const basis = reciprocal(cellAng);
  const vectors = new Float64Array(shifts.length);
  neighbours.forEach((other, link) => {
    const k = Math.floor(link / neighbourCount);
    for (let axis = 0; axis < 3; axis++) {
      const step = kPoints[3 * other + axis] + shifts[3 * link + axis] - kPoints[3 * k + axis];
      for (let component = 0; component < 3; component++)
        vectors[3 * link + component] += step * basis[axis][component];
    }
  });
  return vectors;
}
