// One pass over the matrix elements, which leaves λ, α²F and the matrices that stand for all the modes:
//
//   Σ_q λ(k, k + q, ν)/N(0) ≈ Σᵣ Aᵣ[i][j] ωᵣ²/(ωᵣ² + ν²)
import { meshSize, statesOf, type MatrixElements, type WindowStates } from "../../crystal/fermi-window.js";
import { runTasks, threadsFor } from "../../numerics/kernel/pool.js";
import { withKernelArrays, type Allocate } from "../../numerics/product.js";
import { extent, sum, tabulate } from "../../numerics/vector.js";
import type { Modes } from "../eliashberg/model.js";
import { momentsOf, type Moments } from "../eliashberg/modes.js";
import { noProgress, UnsolvableError, type Progress } from "../progress.js";
import { groupsOf, type Group } from "./groups.js";
import { integersIn, mostSlices, PairStream, strengthFactors } from "./pair-stream.js";
import { PhononBasis } from "./phonon-basis.js";

/** What is known before the matrix elements are read. */
export interface CouplingPlan {
  readonly elements: MatrixElements;
  /** Modes at or below this are left out. */
  readonly lowestModeMeV: number;
  readonly groups: readonly Group[];
  readonly basis: PhononBasis;
}

/** The averages, which outlive the matrices. */
export interface CouplingStrengths {
  readonly elements: MatrixElements;
  readonly lowestModeMeV: number;
  readonly states: WindowStates;
  readonly lambdaOfState: Float64Array;
  /** Of any pair of states, at one q. */
  readonly greatestPairLambda: number;
  /** α²F as a δ function at each q and mode of the mesh. Those that are left out have no weight. */
  readonly modes: Modes;
  readonly moments: Moments;
}

export interface CoupledGroup extends Group {
  /** [i][j][r] */
  readonly matrices: Float32Array;
}

export interface Coupling extends CouplingStrengths {
  readonly basis: PhononBasis;
  readonly groups: readonly CoupledGroup[];
}

/** The bound on the relative error of the kernel. Padé approximants need more digits, which small sets get for free. */
const tolerances = { usual: 2e-5, small: 1e-10 };
const smallPairCount = 2 ** 18;

export function pairCount(groups: readonly Group[]): number {
  return groups.reduce((total, { states }) => total + states.length ** 2, 0);
}

export function planCoupling(elements: MatrixElements, lowestModeMeV: number, tolerance?: number): CouplingPlan {
  const { bands, phonons } = elements;
  requireModes(elements, lowestModeMeV);
  const groups = groupsOf(bands, phonons.mesh);
  tolerance ??= pairCount(groups) <= smallPairCount ? tolerances.small : tolerances.usual;
  return { elements, lowestModeMeV, groups, basis: new PhononBasis(phonons.frequenciesMeV, lowestModeMeV, tolerance) };
}

/** The matrices lie in the kernels' memory, so the coupling is valid only until `work` returns. */
export function withCoupling<Result>(
  { elements, lowestModeMeV, groups, basis }: CouplingPlan,
  work: (coupling: Coupling) => Result,
  progress: Progress = noProgress,
): Result {
  return withKernelArrays((allocate) => {
    const rank = basis.omegaMeV.length;
    const coupled = groups.map((group) => ({ ...group, matrices: singles(allocate, group.states.length ** 2 * rank) }));
    const strengths = readElements(elements, lowestModeMeV, progress, { basis, groups: coupled });
    return work({ ...strengths, basis, groups: coupled });
  });
}

/** λ and α²F alone, in little memory. */
export function couplingStrengths(
  elements: MatrixElements,
  lowestModeMeV: number,
  progress: Progress = noProgress,
): CouplingStrengths {
  requireModes(elements, lowestModeMeV);
  return readElements(elements, lowestModeMeV, progress);
}

function requireModes({ phonons }: MatrixElements, lowestModeMeV: number): void {
  if (!(lowestModeMeV >= 0)) throw new UnsolvableError("The least phonon frequency cannot be negative.");
  if (!(extent(phonons.frequenciesMeV)[1] > lowestModeMeV))
    throw new UnsolvableError("Every phonon lies below the least frequency that counts (eps_acoustic).");
}

function singles(allocate: Allocate, length: number): Float32Array {
  const { buffer, byteOffset } = allocate(Math.ceil(length / 2));
  return new Float32Array(buffer, byteOffset, length);
}

function readElements(
  elements: MatrixElements,
  lowestModeMeV: number,
  progress: Progress,
  matrices?: Pick<Coupling, "basis" | "groups">,
): CouplingStrengths {
  const { bands, phonons } = elements;
  const { kept, modeCount, frequenciesMeV } = phonons;
  const states = statesOf(bands);
  const qWeight = 1 / meshSize(phonons.mesh);
  const rank = matrices?.basis.omegaMeV.length ?? 0;
  return withKernelArrays((allocate) => {
    const stream = new PairStream(elements, allocate);
    const table = stateTable(allocate, states, matrices?.groups ?? [], rank);
    const factors = allocate(kept.length * modeCount);
    const shares = singles(allocate, factors.length * rank);
    strengthFactors(elements, lowestModeMeV).forEach((factor, index) => {
      factors[index] = qWeight * factor;
      const omegaMeV = frequenciesMeV[kept[Math.floor(index / modeCount)] * modeCount + (index % modeCount)];
      if (factor > 0) matrices?.basis.writeShares(omegaMeV, shares, index * rank);
    });
    const [modeSums, greatest] = [allocate(mostSlices * stream.mostQ * modeCount), allocate(mostSlices)];
    const lambdaOfMode = new Float64Array(frequenciesMeV.length);
    stream.forEachBlock((block, readNext) => {
      runTasks("addPairs", {
        tasks: block.slices,
        threads: threadsFor(100 * block.values.length),
        arguments: [...block.arguments, modeCount, table, factors, shares, rank, modeSums, greatest],
        meanwhile: block.pool.isComputed ? undefined : readNext,
      });
      const qs = kept.subarray(block.firstQ, block.firstQ + block.qCount);
      if (!Number.isFinite(addSlices(lambdaOfMode, modeSums, block.slices, qs, modeCount)))
        throw new UnsolvableError(`${block.pool.name} holds matrix elements that are not numbers.`);
      progress("Reading the matrix elements", block.fraction);
    });
    const isKept = (_: number, index: number): boolean => lambdaOfMode[index] !== 0;
    const modes = {
      omegaMeV: frequenciesMeV,
      weightMeV: lambdaOfMode.map((own, index) => (own * frequenciesMeV[index]) / 2),
    };
    if (!(sum(lambdaOfMode) > 0)) throw new UnsolvableError("The matrix elements give no coupling at the Fermi level.");
    return {
      elements,
      lowestModeMeV,
      states,
      lambdaOfState: tabulate(states.count, (state) => table[4 * state + 2]),
      greatestPairLambda: (extent(greatest)[1] * bands.dosPerMeV) / qWeight,
      modes,
      moments: momentsOf({ omegaMeV: modes.omegaMeV.filter(isKept), weightMeV: modes.weightMeV.filter(isKept) }),
    };
  });
}

/** The kernel's `State`, for each. */
function stateTable(
  allocate: Allocate,
  states: WindowStates,
  groups: readonly CoupledGroup[],
  rank: number,
): Float64Array {
  const table = allocate(4 * states.count);
  const words = integersIn(table);
  states.deltaPerMeV.forEach((delta, state) => table.set([delta, states.fermiWeight[state]], 4 * state));
  for (const { states: own, matrices } of groups) {
    own.forEach((state, place) =>
      words.set([matrices.byteOffset + 4 * rank * place * own.length, 4 * rank * place], 8 * state + 6),
    );
  }
  return table;
}

/** Gives the sum of all. */
function addSlices(into: Float64Array, sums: Float64Array, slices: number, qs: Int32Array, modeCount: number): number {
  const length = qs.length * modeCount;
  for (let first = length; first < slices * length; first += length)
    for (let index = 0; index < length; index++) sums[index] += sums[first + index];
  for (let index = 0; index < length; index++)
    into[qs[Math.floor(index / modeCount)] * modeCount + (index % modeCount)] += sums[index];
  return sum(sums.subarray(0, length));
}
