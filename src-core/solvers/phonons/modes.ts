// Frequencies and eigenvectors, for lists of q and for whole meshes.
import {
  cellAt,
  cellCount,
  inverseCmPerRy,
  oppositeIndex,
  reciprocalOf,
  rydbergMassPerAmu,
  type PhononCell,
} from "../../crystal/force-constants.js";
import { toCartesian, type Vector3 } from "../../crystal/lattice.js";
import { eigensystem, eigenvalues } from "../../numerics/eigen.js";
import { complexMatrix } from "../../numerics/matrix.js";
import { noProgress, type Progress } from "../progress.js";
import { pointAt, type Approach, type PhononModel } from "./model.js";

export interface Modes {
  /** Three crystal coordinates each. */
  readonly points: Float64Array;
  /** The number of modes at each point. */
  readonly size: number;
  /** ħω[point][mode], ascending. An imaginary one is negative. */
  readonly energiesRy: Float64Array;
  /** The orthonormal e[point][mode][3a + i] of the mass-weighted matrix; empty if they were not asked for. */
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export interface ModeOptions {
  /** On by default. */
  readonly withVectors?: boolean;
  /** By default `alongList`. */
  readonly approach?: Approach;
  readonly progress?: Progress;
}

/** matdyn.x's rule: a zone centre is approached from the point before it; from the next if that is absent or is Γ. */
export function alongList(cell: PhononCell, points: Float64Array): Approach {
  return (index) => {
    const hasNext = 3 * (index + 1) < points.length;
    const looksAhead = index === 0 || (hasNext && pointAt(points, index - 1).every((x) => x === 0));
    if (looksAhead && !hasNext) return undefined;
    const [here, other] = [pointAt(points, index), pointAt(points, looksAhead ? index + 1 : index - 1)];
    return toCartesian(reciprocalOf(cell), [here[0] - other[0], here[1] - other[1], here[2] - other[2]]);
  };
}

/** 1/√M for each row of the matrix, with M in Rydberg units. */
export function inverseRootMasses({ atoms, types }: PhononCell): Float64Array {
  const massOf = (row: number): number => rydbergMassPerAmu * types[atoms[Math.floor(row / 3)].type].massAmu;
  return new Float64Array(3 * atoms.length).map((_, row) => 1 / Math.sqrt(massOf(row)));
}

/** Visits the modes in batches that stay in the cache, so a long list needs no memory of its own. */
export function* modeBatches(
  model: PhononModel,
  points: Float64Array,
  { withVectors = true, approach = alongList(model.constants, points), progress = noProgress }: ModeOptions = {},
): Generator<Modes & { readonly first: number }> {
  const { size } = model;
  const count = points.length / 3;
  const batchSize = Math.min(256, Math.ceil(2 ** 18 / size ** 2));
  const weights = inverseRootMasses(model.constants);
  for (let first = 0; first < count; first += batchSize) {
    progress("Phonons", first / count);
    const batch = points.subarray(3 * first, 3 * (first + batchSize));
    const { re, im } = model.matricesAt(batch, (point) => approach(first + point));
    for (let row = 0; row * size < re.length; row++)
      for (let column = row % size; column < size; column++) {
        re[row * size + column] *= weights[row % size] * weights[column];
        im[row * size + column] *= weights[row % size] * weights[column];
      }
    yield { first, points: batch, size, ...diagonalised(re, im, size, withVectors) };
  }
}

function diagonalised(re: Float64Array, im: Float64Array, size: number, withVectors: boolean): Pick<Modes, "energiesRy" | "re" | "im"> {
  const squares = new Float64Array(re.length / size);
  for (let start = 0; start < re.length; start += size * size) {
    const matrix = complexMatrix(size, size, re.subarray(start, start + size * size), im.subarray(start, start + size * size));
    const { values, vectors } = withVectors ? eigensystem(matrix) : { values: eigenvalues(matrix), vectors: undefined };
    squares.set(values, start / size);
    for (let place = 0; vectors && place < size * size; place++) {
      const transposed = start + (place % size) * size + Math.floor(place / size);
      re[transposed] = vectors.re[place];
      im[transposed] = vectors.im[place];
    }
  }
  const energiesRy = squares.map((square) => Math.sign(square) * Math.sqrt(Math.abs(square)));
  return withVectors ? { energiesRy, re, im } : { energiesRy, re: new Float64Array(0), im: new Float64Array(0) };
}

/** @param points Three crystal coordinates each. */
export function modesAt(model: PhononModel, points: Float64Array, options: ModeOptions = {}): Modes {
  const { size } = model;
  const energiesRy = new Float64Array((points.length / 3) * size);
  const vectorLength = options.withVectors === false ? 0 : size;
  const [re, im] = [0, 1].map(() => new Float64Array(energiesRy.length * vectorLength));
  for (const batch of modeBatches(model, points, options)) {
    energiesRy.set(batch.energiesRy, batch.first * size);
    re.set(batch.re, batch.first * size * vectorLength);
    im.set(batch.im, batch.first * size * vectorLength);
  }
  return { points, size, energiesRy, re, im };
}

/** One of each pair q, −q of a Γ-centred mesh; the other has the same energies and the conjugate vectors. */
export interface HalfMesh {
  /** In [0, 1), Γ first and the third index fastest: the sets A and B of ZG.x. */
  readonly points: Float64Array;
  /** The places of q and of −q in the whole mesh. They are equal in set A. */
  readonly places: Int32Array;
  readonly oppositePlaces: Int32Array;
}

export function halfMesh(mesh: Vector3): HalfMesh {
  const opposites = new Int32Array(cellCount(mesh)).map((_, place) => oppositeIndex(mesh, place));
  const places = opposites.map((_, place) => place).filter((place) => place <= opposites[place]);
  const points = new Float64Array(3 * places.length);
  places.forEach((place, index) => cellAt(mesh, place).forEach((m, axis) => (points[3 * index + axis] = m / mesh[axis])));
  return { points, places, oppositePlaces: places.map((place) => opposites[place]) };
}

export function modesOnMesh(model: PhononModel, mesh: Vector3, options?: ModeOptions): Modes & HalfMesh {
  const half = halfMesh(mesh);
  return { ...modesAt(model, half.points, options), ...half };
}

export interface ImaginaryModes {
  readonly count: number;
  readonly pointCount: number;
  /** Negative. */
  readonly lowestInverseCm: number;
  /** Where that is, in crystal coordinates. */
  readonly lowestAt: Vector3;
}

/** Above this a negative frequency is the rounding of a zero. */
export const roundingInverseCm = -0.01;

/** `undefined` if there are none. */
export function imaginaryModes(modes: Pick<Modes, "points" | "size" | "energiesRy">): ImaginaryModes | undefined {
  const { points, size, energiesRy } = modes;
  let [count, pointCount, lastPoint, lowest] = [0, 0, -1, 0];
  for (let place = 0; place < energiesRy.length; place++) {
    if (energiesRy[place] * inverseCmPerRy >= roundingInverseCm) continue;
    count++;
    if (Math.floor(place / size) !== lastPoint) pointCount++;
    lastPoint = Math.floor(place / size);
    if (energiesRy[place] < energiesRy[lowest]) lowest = place;
  }
  if (count === 0) return undefined;
  const lowestAt = pointAt(points, Math.floor(lowest / size));
  return { count, pointCount, lowestInverseCm: energiesRy[lowest] * inverseCmPerRy, lowestAt };
}
