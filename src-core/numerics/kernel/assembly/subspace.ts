// One step of disentanglement (solvers/wannier/disentangle.ts), as tasks of `Workspace.inLanes`.
// Each k-point has a record of doubles, and the records follow each other.
import { addressArgument, integerArgument, realArgument } from "./arguments";
import { dropImaginaryParts, mixRows, takeLastColumns } from "./blocks";
import { matrixBytes } from "./complex";
import { diagonaliseHermitian } from "./hermitian";
import { laneCount, laneWork, OWN_ARGUMENTS, pointCount } from "./lanes";
import { dotRows } from "./rows";
import { ADD, ADJOINT_A, ADJOINT_B, multiplySmall } from "./small-product";

// The places in a record. V is size × chosen, and the other matrices are size × size.
const MIXED_TRACE = 0;
const Z_TRACE = 1;
const TO_FROZEN_TRACE = 2;
const SIZE = 3;
const CHOSEN = 4;
const V = 5;
const Z = 6;
const MIXED = 7;
const FROM_FROZEN = 8;
const TO_FROZEN = 9;
/** Then three for each neighbour: the address of its record, the weight, and the address of the overlap. */
const LINKS = 10;

function recordOf(args: usize, k: i32): usize {
  return addressArgument(args, OWN_ARGUMENTS) + 8 * k * (LINKS + 3 * integerArgument(args, OWN_ARGUMENTS + 1));
}

/** Stores tr V†XV. */
function storeTrace(point: usize, result: i32, operator: i32, work: usize): void {
  const size = integerArgument(point, SIZE);
  const chosen = integerArgument(point, CHOSEN);
  multiplySmall(work, addressArgument(point, operator), addressArgument(point, V), size, chosen, size, 0);
  store<f64>(point + 8 * result, dotRows(addressArgument(point, V), work, matrixBytes(size, chosen)));
}

/** Mixes in a share of Z, and takes the leading eigenvectors as V. Own arguments: records, neighbours, share. */
export function chooseSubspaces(lane: i32, _scratch: usize, args: usize): void {
  const work = laneWork(args, lane);
  const share = realArgument(args, OWN_ARGUMENTS + 2);
  for (let k = lane; k < pointCount(args); k += laneCount(args)) {
    const point = recordOf(args, k);
    const size = integerArgument(point, SIZE);
    const chosen = integerArgument(point, CHOSEN);
    const mixed = addressArgument(point, MIXED);
    const bytes = matrixBytes(size, size);
    const vectors = work + bytes;
    const values = vectors + bytes;
    mixRows(mixed, 1 - share, mixed, share, addressArgument(point, Z), bytes);
    mixRows(work, 1, mixed, 0, mixed, bytes);
    let trace: f64 = diagonaliseHermitian(work, size, values, vectors, values + matrixBytes(1, size)) ? 0 : NaN;
    for (let index = size - chosen; index < size; index++) trace += realArgument(values, index);
    store<f64>(point + 8 * MIXED_TRACE, trace);
    takeLastColumns(addressArgument(point, V), vectors, size, chosen);
  }
}

/** Z = Z₀ + Σ w (M V)(M V)†, as one product of all the (M V)†, laid one below the other. */
export function updateZ(point: usize, neighbourCount: i32, work: usize, halfBytes: usize): void {
  const size = integerArgument(point, SIZE);
  const z = addressArgument(point, Z);
  let depth = 0;
  for (let link = LINKS; link < LINKS + 3 * neighbourCount; link += 3) {
    const there = addressArgument(point, link);
    const chosen = integerArgument(there, CHOSEN);
    const image = work + matrixBytes(depth, size);
    const overlap = addressArgument(point, link + 2);
    multiplySmall(
      image,
      addressArgument(there, V),
      overlap,
      chosen,
      size,
      integerArgument(there, SIZE),
      ADJOINT_A | ADJOINT_B,
    );
    mixRows(image + halfBytes, realArgument(point, link + 1), image, 0, image, matrixBytes(chosen, size));
    depth += chosen;
  }
  mixRows(z, 1, addressArgument(point, FROM_FROZEN), 0, addressArgument(point, FROM_FROZEN), matrixBytes(size, size));
  if (depth > 0) multiplySmall(z, work, work + halfBytes, size, size, depth, ADJOINT_A | ADD);
}

/** Brings each Z and its traces up to date. Own arguments: records, neighbours, half the work's bytes, whether Z is real. */
export function measureSubspaces(lane: i32, _scratch: usize, args: usize): void {
  const work = laneWork(args, lane);
  for (let k = lane; k < pointCount(args); k += laneCount(args)) {
    const point = recordOf(args, k);
    const size = integerArgument(point, SIZE);
    updateZ(point, integerArgument(args, OWN_ARGUMENTS + 1), work, addressArgument(args, OWN_ARGUMENTS + 2));
    if (integerArgument(args, OWN_ARGUMENTS + 3))
      dropImaginaryParts(addressArgument(point, Z), matrixBytes(size, size));
    storeTrace(point, Z_TRACE, Z, work);
    storeTrace(point, TO_FROZEN_TRACE, TO_FROZEN, work);
  }
}
