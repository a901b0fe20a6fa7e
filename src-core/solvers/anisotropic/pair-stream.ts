// Walks through the matrix elements in blocks of whole q, and knows which pair of states each value belongs to.
import { meshSteps, statesOf, type MatrixElements, type Pool } from "../../crystal/fermi-window.js";
import { eVPerRy } from "../../crystal/units.js";
import { runTasks, threadsFor } from "../../numerics/kernel/pool.js";
import { withKernelArrays, type Allocate } from "../../numerics/product.js";
import { tabulate } from "../../numerics/vector.js";

export const blockValues = 2 ** 21;
/** A pool's points are cut into slices, which threads take in turn. They do not depend on the threads, so no result does. */
export const mostSlices = 64;
const leastSlicePoints = 4;

export interface Block {
  readonly pool: Pool;
  readonly firstPoint: number;
  /** Among the kept q. */
  readonly firstQ: number;
  readonly qCount: number;
  readonly values: Float64Array;
  readonly slices: number;
  /** The first arguments of the kernel `addPairs`. */
  readonly arguments: readonly (number | ArrayBufferView)[];
  /** The share of all values that is done with this block. */
  readonly fraction: number;
}

export function integersIn(values: Float64Array): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
}

/** 2/ω for each kept q and mode, times the Ry² of |g|² in meV²; 0 for a mode that is left out. */
export function strengthFactors({ phonons }: MatrixElements, lowestModeMeV: number): Float64Array {
  const { kept, modeCount, frequenciesMeV } = phonons;
  return tabulate(kept.length * modeCount, (index) => {
    const omegaMeV = frequenciesMeV[kept[Math.floor(index / modeCount)] * modeCount + (index % modeCount)];
    return omegaMeV > lowestModeMeV ? (2 * (1000 * eVPerRy) ** 2) / omegaMeV : 0;
  });
}

/** Valid for as long as the loan of `allocate`. */
export class PairStream {
  readonly valueCounts: readonly number[];
  /** The most q of a block. */
  readonly mostQ: number;
  private readonly mesh: Int32Array;
  private readonly kPoints: Int32Array;
  private readonly qPoints: Int32Array;
  private readonly sliceStarts: Int32Array;
  private readonly totals: Int32Array;
  private counted?: Pool;

  constructor(
    private readonly elements: MatrixElements,
    allocate: Allocate,
  ) {
    const { bands, phonons, pools } = elements;
    const { windowOfMesh, firstState } = statesOf(bands);
    const integers = (length: number): Int32Array => integersIn(allocate(Math.ceil(length / 2)));
    const pointTable = (steps: Int32Array): Int32Array => {
      const table = integers((4 * steps.length) / 3 + 4);
      steps.forEach((step, index) => (table[index + Math.floor(index / 3)] = step));
      return table;
    };
    this.mesh = integers(3 + windowOfMesh.length);
    this.mesh.set(bands.mesh);
    this.mesh.set(windowOfMesh, 3);
    this.kPoints = pointTable(meshSteps(bands.mesh, bands.points, bands.windowPoints));
    firstState.forEach((state, k) => (this.kPoints[4 * k + 3] = state));
    this.qPoints = pointTable(meshSteps(bands.mesh, phonons.points, phonons.kept));
    this.sliceStarts = integers(mostSlices + 1);
    this.totals = integers(phonons.kept.length * (mostSlices + 1));
    this.mostQ = Math.min(phonons.kept.length, Math.ceil(blockValues / (mostSlices * phonons.modeCount)));
    if (pools.reduce((total, pool) => total + pool.pointCount, 0) !== bands.windowPoints.length)
      throw new RangeError("The pools must hold the window's points between them.");
    this.valueCounts = pools.map((pool) => this.countsOf(pool).reduce((total, count) => total + count, 0));
  }

  /** `use` may call `readNext` to have the next block read while the threads work. It must not allocate. */
  forEachBlock(use: (block: Block, readNext: () => void) => void): void {
    const { pools } = this.elements;
    // Opening all first names a faulty file before any time is spent.
    const readers = pools.map((pool, index) => pool.open(this.valueCounts[index]));
    const total = this.valueCounts.reduce((sum, count) => sum + count, 0);
    let done = 0;
    pools.forEach((pool, index) => {
      const ranges = this.rangesOf(this.countsOf(pool));
      const longest = ranges.reduce((most, { length }) => Math.max(most, length), 0);
      const [firstPoint, slices] = [this.sliceStarts[0], sliceCount(pool)];
      withKernelArrays((allocate) => {
        const buffers = [allocate(longest), allocate(ranges.length > 1 ? longest : 0)];
        const valuesOf = (block: number): Float64Array => buffers[block % 2].subarray(0, ranges[block].length);
        let read = 0;
        const readUpTo = (block: number): void => {
          for (; read <= block && read < ranges.length; read++)
            readers[index](valuesOf(read), ranges[read].firstQ, ranges[read].qCount);
        };
        ranges.forEach(({ firstQ, qCount, length }, block) => {
          readUpTo(block);
          const [values, fraction] = [valuesOf(block), (done += length) / total];
          const shared = [...this.poolArguments(pool), values, firstQ, qCount];
          use({ pool, firstPoint, firstQ, qCount, values, slices, arguments: shared, fraction }, () =>
            readUpTo(block + 1),
          );
        });
      });
    });
  }

  /** On the calling thread: each pair of states with its q, and its |g|² at `values[at + mode · stride]`. */
  forEachPair(
    visit: (from: number, to: number, q: number, values: Float64Array, at: number, stride: number) => void,
  ): void {
    const { mesh, kPoints, qPoints } = this;
    const { modeCount } = this.elements.phonons;
    const step = (k: number, q: number, axis: number): number =>
      (kPoints[4 * k + axis] + qPoints[4 * q + axis]) % mesh[axis];
    this.forEachBlock(({ pool, firstPoint, firstQ, qCount, values }) => {
      let at = 0;
      for (let q = firstQ; q < firstQ + qCount; q++) {
        for (let k = firstPoint; k < firstPoint + pool.pointCount; k++) {
          const end = mesh[3 + (step(k, q, 0) * mesh[1] + step(k, q, 1)) * mesh[2] + step(k, q, 2)];
          if (end < 0) continue;
          const stride = (kPoints[4 * k + 7] - kPoints[4 * k + 3]) * (kPoints[4 * end + 7] - kPoints[4 * end + 3]);
          for (let from = kPoints[4 * k + 3]; from < kPoints[4 * k + 7]; from++)
            for (let to = kPoints[4 * end + 3]; to < kPoints[4 * end + 7]; to++)
              visit(from, to, q, values, at++, stride);
          at += (modeCount - 1) * stride;
        }
      }
    });
  }

  private poolArguments(pool: Pool): (number | ArrayBufferView)[] {
    return [this.mesh, this.kPoints, this.qPoints, this.sliceStarts, sliceCount(pool), this.totals];
  }

  /** The number of values of each q. The tables then describe this pool. */
  private countsOf(pool: Pool): Float64Array {
    const { pools, phonons } = this.elements;
    const [qCount, slices] = [phonons.kept.length, sliceCount(pool)];
    if (this.counted !== pool) {
      const first = pools.slice(0, pools.indexOf(pool)).reduce((total, { pointCount }) => total + pointCount, 0);
      for (let slice = 0; slice <= slices; slice++)
        this.sliceStarts[slice] = first + Math.floor((slice * pool.pointCount) / slices);
      this.totals.fill(0, 0, qCount * (slices + 1));
      runTasks("countPairs", {
        tasks: Math.ceil(qCount / 256),
        threads: threadsFor(30 * qCount * pool.pointCount),
        arguments: [...this.poolArguments(pool), qCount],
      });
      this.counted = pool;
    }
    return tabulate(qCount, (q) => phonons.modeCount * this.totals[q * (slices + 1) + slices]);
  }

  private rangesOf(counts: Float64Array): { firstQ: number; qCount: number; length: number }[] {
    const ranges = [{ firstQ: 0, qCount: 0, length: 0 }];
    counts.forEach((count, q) => {
      const { qCount, length } = ranges[ranges.length - 1];
      if (qCount === this.mostQ || (qCount > 0 && length + count > blockValues))
        ranges.push({ firstQ: q, qCount: 0, length: 0 });
      ranges[ranges.length - 1].qCount++;
      ranges[ranges.length - 1].length += count;
    });
    return ranges;
  }
}

function sliceCount({ pointCount }: Pool): number {
  return Math.max(1, Math.min(mostSlices, Math.floor(pointCount / leastSlicePoints)));
}
