// Sums over pairs of states (k, k + q), for solvers/anisotropic. Addresses are in bytes.
import { addressArgument, integerArgument } from "./arguments";

/** Whole steps of the mesh. A window point also has its first state, and the next point's ends its states. */
@unmanaged
class Point {
  step1: i32;
  step2: i32;
  step3: i32;
  firstState: i32;
}

@unmanaged
class State {
  /** Its weights as the end and as the start of a pair. */
  endWeight: f64;
  startWeight: f64;
  lambda: f64;
  /** Where its row starts, and how far into a row its column lies. */
  row: u32;
  column: u32;
}

function pointAt(points: usize, index: i32): Point {
  return changetype<Point>(points + <usize>index * 16);
}

function stateAt(states: usize, index: i32): State {
  return changetype<State>(states + <usize>index * 32);
}

function stateCount(points: usize, index: i32): i32 {
  return pointAt(points, index + 1).firstState - pointAt(points, index).firstState;
}

function wrapped(step: i32, size: i32): i32 {
  return select<i32>(step - size, step, step >= size);
}

/** The window point at k + q, or −1. `mesh` holds its three sizes and then that for each of its points. */
function windowPointAt(mesh: usize, k: Point, q: Point): i32 {
  const size2 = load<i32>(mesh, 4);
  const size3 = load<i32>(mesh, 8);
  const plane = wrapped(k.step1 + q.step1, load<i32>(mesh)) * size2 + wrapped(k.step2 + q.step2, size2);
  return load<i32>(mesh + 4 * <usize>(plane * size3 + wrapped(k.step3 + q.step3, size3)), 12);
}

/** The pairs of each q with each slice of a pool's points, as running totals over the slices. A task has 256 q. */
export function countPairs(task: i32, _scratch: usize, args: usize): void {
  const mesh = addressArgument(args, 0);
  const kPoints = addressArgument(args, 1);
  const qPoints = addressArgument(args, 2);
  const sliceStarts = addressArgument(args, 3);
  const slices = integerArgument(args, 4);
  const totals = addressArgument(args, 5);
  const endQ = min(256 * task + 256, integerArgument(args, 6));
  for (let q = 256 * task; q < endQ; q++) {
    let total = 0;
    for (let slice = 0; slice < slices; slice++) {
      const endK = load<i32>(sliceStarts + 4 * <usize>slice, 4);
      for (let k = load<i32>(sliceStarts + 4 * <usize>slice); k < endK; k++) {
        const end = windowPointAt(mesh, pointAt(kPoints, k), pointAt(qPoints, q));
        total += select<i32>(stateCount(kPoints, k) * stateCount(kPoints, max(end, 0)), 0, end >= 0);
      }
      store<i32>(totals + 4 * <usize>(q * (slices + 1) + slice), total, 4);
    }
  }
}

/** entry[r] += Σ strengths[mode] · shares[mode][r], in single precision. */
function addShares(entry: usize, strengths: usize, shares: usize, modes: i32, rankBytes: usize): void {
  for (let at: usize = 0; at < rankBytes; at += 16) {
    let sum = f32x4.splat(0);
    for (let mode: usize = 0; mode < <usize>modes; mode++)
      sum = f32x4.add(
        sum,
        f32x4.mul(v128.load32_splat(strengths + 4 * mode), v128.load(shares + mode * rankBytes + at)),
      );
    v128.store(entry + at, f32x4.add(v128.load(entry + at), sum));
  }
}

/**
 * Takes in a block of |g|² for one slice of points: into the matrices, λ of each state, the weight of each phonon in
 * α²F, and the greatest strength of a pair. The first six arguments are those of `countPairs`.
 */
export function addPairs(slice: i32, scratch: usize, args: usize): void {
  const mesh = addressArgument(args, 0);
  const kPoints = addressArgument(args, 1);
  const qPoints = addressArgument(args, 2);
  const firstK = load<i32>(addressArgument(args, 3) + 4 * <usize>slice);
  const endK = load<i32>(addressArgument(args, 3) + 4 * <usize>slice, 4);
  const slices = integerArgument(args, 4);
  const totals = addressArgument(args, 5);
  let valuesOfQ = addressArgument(args, 6);
  const firstQ = integerArgument(args, 7);
  const qCount = integerArgument(args, 8);
  const modes = integerArgument(args, 9);
  const states = addressArgument(args, 10);
  const rankBytes: usize = 4 * addressArgument(args, 13);
  const modeBytes: usize = 8 * <usize>modes;
  let modeSums = addressArgument(args, 14) + <usize>(slice * qCount) * modeBytes;
  const greatestAt = addressArgument(args, 15) + 8 * <usize>slice;
  let greatest = load<f64>(greatestAt);
  memory.fill(modeSums, 0, <usize>qCount * modeBytes);

  for (let q = firstQ; q < firstQ + qCount; q++, modeSums += modeBytes) {
    const totalsOfQ = totals + 4 * <usize>(q * (slices + 1));
    const factors = addressArgument(args, 11) + <usize>q * modeBytes;
    const shares = addressArgument(args, 12) + <usize>(q * modes) * rankBytes;
    let values = valuesOfQ + <usize>load<i32>(totalsOfQ + 4 * <usize>slice) * modeBytes;
    valuesOfQ += <usize>load<i32>(totalsOfQ + 4 * <usize>slices) * modeBytes;
    for (let k = firstK; k < endK; k++) {
      const end = windowPointAt(mesh, pointAt(kPoints, k), pointAt(qPoints, q));
      if (end < 0) continue;
      const stride: usize = 8 * <usize>(stateCount(kPoints, k) * stateCount(kPoints, end));
      let pair = values;
      values += stride * <usize>modes;
      for (let i = pointAt(kPoints, k).firstState; i < pointAt(kPoints, k + 1).firstState; i++) {
        const from = stateAt(states, i);
        for (let j = pointAt(kPoints, end).firstState; j < pointAt(kPoints, end + 1).firstState; j++, pair += 8) {
          const to = stateAt(states, j);
          const weight = from.startWeight * to.endWeight;
          let total: f64 = 0;
          for (let mode: usize = 0; mode < <usize>modes; mode++) {
            // A mode that is left out may have an infinite |g|².
            const factor = load<f64>(factors + 8 * mode);
            const strength = factor > 0 ? factor * load<f64>(pair + mode * stride) : 0;
            total += strength;
            store<f64>(modeSums + 8 * mode, load<f64>(modeSums + 8 * mode) + weight * strength);
            store<f32>(scratch + 4 * mode, <f32>strength);
          }
          from.lambda += to.endWeight * total;
          if (total > greatest) greatest = total;
          const entry = <usize>(from.row + to.column);
          inline.always(addShares(entry, scratch, shares, modes, rankBytes));
        }
      }
    }
  }
  store<f64>(greatestAt, greatest);
}

function addTo(sums: usize, left: v128, right: v128): void {
  v128.store(sums, f64x2.add(v128.load(sums), left));
  v128.store(sums, f64x2.add(v128.load(sums, 16), right), 16);
}

/** sums[l][r] += Σⱼ sources[j][l] · entries[j][r] for four l and four r. */
export function addEntryProducts(sums: usize, entries: usize, sources: usize, count: i32, rankBytes: usize): void {
  // prettier-ignore
  let left0 = f64x2.splat(0), left1 = left0, left2 = left0, left3 = left0,
    right0 = left0, right1 = left0, right2 = left0, right3 = left0;
  for (const end = sources + 32 * <usize>count; sources < end; sources += 32, entries += rankBytes) {
    const left = f64x2.promote_low_f32x4(v128.load64_zero(entries));
    const right = f64x2.promote_low_f32x4(v128.load64_zero(entries, 8));
    let source = v128.load64_splat(sources);
    left0 = f64x2.add(left0, f64x2.mul(source, left));
    right0 = f64x2.add(right0, f64x2.mul(source, right));
    source = v128.load64_splat(sources, 8);
    left1 = f64x2.add(left1, f64x2.mul(source, left));
    right1 = f64x2.add(right1, f64x2.mul(source, right));
    source = v128.load64_splat(sources, 16);
    left2 = f64x2.add(left2, f64x2.mul(source, left));
    right2 = f64x2.add(right2, f64x2.mul(source, right));
    source = v128.load64_splat(sources, 24);
    left3 = f64x2.add(left3, f64x2.mul(source, left));
    right3 = f64x2.add(right3, f64x2.mul(source, right));
  }
  inline.always(addTo(sums, left0, right0));
  inline.always(addTo(sums + 2 * rankBytes, left1, right1));
  inline.always(addTo(sums + 4 * rankBytes, left2, right2));
  inline.always(addTo(sums + 6 * rankBytes, left3, right3));
}

/** So many entries of a row stay in the first-level cache. */
const RUN = 128;

/** results[l][r][i] = Σⱼ matrices[i][j][r] · sources[l / 4][j][l % 4] for the 16 rows i of a task. */
export function coupleRows(task: i32, scratch: usize, args: usize): void {
  const size = integerArgument(args, 1);
  const rankBytes: usize = 4 * addressArgument(args, 2);
  const sources = addressArgument(args, 3);
  const groups = addressArgument(args, 4);
  const results = addressArgument(args, 5);
  const sumBytes: usize = 8 * groups * rankBytes;
  for (let row = 16 * task; row < min(16 * task + 16, size); row++) {
    memory.fill(scratch, 0, sumBytes);
    for (let first = 0; first < size; first += RUN) {
      const entries = addressArgument(args, 0) + (<usize>row * <usize>size + <usize>first) * rankBytes;
      for (let group: usize = 0; group < groups; group++) {
        const run = sources + 32 * (group * <usize>size + <usize>first);
        for (let at: usize = 0; at < rankBytes; at += 16)
          addEntryProducts(
            scratch + 8 * group * rankBytes + 2 * at,
            entries + at,
            run,
            min(RUN, size - first),
            rankBytes,
          );
      }
    }
    for (let at: usize = 0; at < sumBytes; at += 8)
      store<f64>(results + at * <usize>size + 8 * <usize>row, load<f64>(scratch + at));
  }
}
