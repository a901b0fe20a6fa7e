// A Hamiltonian that keeps only its short and large hoppings, as `bands_plot_mode = cut` asks.
import {
  add,
  dot,
  integerBox,
  mapVector,
  norm,
  subtract,
  toCartesian,
  toFractional,
  tripleAt,
  triplesOf,
  type Lattice,
  type Vector3,
} from "../../../crystal/lattice.js";
import { matrixStack, type MatrixStack } from "../../../numerics/matrix-stack.js";
import { toCells, type Hoppings } from "./fourier.js";
import { hoppingsOf, nearestReplicas } from "./replicas.js";

export interface MeshHamiltonian {
  readonly cellAng: Lattice;
  readonly mesh: Vector3;
  readonly kPoints: Float64Array;
  readonly centresAng: Float64Array;
  readonly onMeshEV: MatrixStack;
}

export interface Truncation {
  /** Fractional. The functions are first moved into the cell around this point. */
  readonly middle: Vector3;
  /** Along the other lattice vectors, hoppings that leave that cell are dropped. */
  readonly isPeriodic: readonly boolean[];
  /** 1 for each Cartesian axis that counts in a distance, else 0. */
  readonly measuredAxes: Vector3;
  readonly maxDistanceAng: number;
  readonly minSizeEV: number;
}

/** Moving function n by the lattice vector sₙ multiplies Hₘₙ(k) by exp(2πi k·(sₘ − sₙ)). */
function gathered(
  { cellAng, kPoints, centresAng, onMeshEV }: MeshHamiltonian,
  middle: Vector3,
): Pick<MeshHamiltonian, "centresAng" | "onMeshEV"> {
  const size = onMeshEV.rows;
  const centres = triplesOf(centresAng);
  const shifts = centres.map((centre) =>
    mapVector(subtract(toFractional(cellAng, centre), middle), (x) => -Math.floor(x + 0.5)),
  );
  const moved = matrixStack(onMeshEV.count, size, size);
  for (let k = 0, at = 0; k < moved.count; k++) {
    const angles = shifts.map((shift) => 2 * Math.PI * dot(tripleAt(kPoints, k), shift));
    for (let m = 0; m < size; m++) {
      for (let n = 0; n < size; n++, at++) {
        const [cos, sin] = [Math.cos(angles[m] - angles[n]), Math.sin(angles[m] - angles[n])];
        moved.re[at] = cos * onMeshEV.re[at] - sin * onMeshEV.im[at];
        moved.im[at] = cos * onMeshEV.im[at] + sin * onMeshEV.re[at];
      }
    }
  }
  return {
    onMeshEV: moved,
    centresAng: Float64Array.from(centres.flatMap((centre, n) => add(centre, toCartesian(cellAng, shifts[n])))),
  };
}

/** Each element counts once, at its nearest replicas, however far `maxDistanceAng` reaches. */
export function truncatedHoppings(hamiltonian: MeshHamiltonian, truncation: Truncation): Hoppings {
  const { cellAng, mesh, kPoints } = hamiltonian;
  const { isPeriodic, measuredAxes, maxDistanceAng, minSizeEV } = truncation;
  const { centresAng, onMeshEV } = gathered(hamiltonian, truncation.middle);
  const counts = mapVector(mesh, (count, axis) => (isPeriodic[axis] ? count : 1));
  const cells = Int32Array.from(integerBox([0, 0, 0], subtract(counts, [1, 1, 1])).flat());
  const elements = toCells(onMeshEV, kPoints, cells);
  elements.re.forEach((re, at) => {
    if (Math.hypot(re, elements.im[at]) < minSizeEV) elements.re[at] = elements.im[at] = 0;
  });
  const replicas = nearestReplicas({ cellAng, mesh, centresAng }, cells, { isPeriodic });
  const hoppings = hoppingsOf(elements, { cells, degeneracies: new Int32Array(elements.count).fill(1) }, replicas);
  const { count, rows: size, re, im } = hoppings.matrices;
  for (let cell = 0, at = 0; cell < count; cell++) {
    const vectorAng = toCartesian(cellAng, tripleAt(hoppings.cells, cell));
    for (let m = 0; m < size; m++) {
      for (let n = 0; n < size; n++, at++) {
        const hopAng = mapVector(
          vectorAng,
          (x, axis) => measuredAxes[axis] * (x + centresAng[3 * n + axis] - centresAng[3 * m + axis]),
        );
        if (norm(hopAng) > maxDistanceAng) re[at] = im[at] = 0;
      }
    }
  }
  return hoppings;
}
