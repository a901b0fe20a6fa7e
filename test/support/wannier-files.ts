// Small random instances of Wannier90's data, with values that their text forms hold exactly.
import fc from "fast-check";
import { matrixStack } from "../../src-core/numerics/matrix-stack.js";
import { Random } from "../../src-core/numerics/random.js";

export function sampleData({ bandCount, wannierCount, kCount, neighbourCount, seed }) {
  const random = new Random(seed);
  const real = () => (random.below(4e6) - 2e6) / 1e6;
  const reals = (length) => Float64Array.from({ length }, real);
  const integers = (length, from, count) => Int32Array.from({ length }, () => from + random.below(count));
  const vector = () => [real(), real(), real()];
  const coarse = () => vector().map((value) => Math.round(100 * value) / 100 + 0);
  const lattice = () => [vector(), vector(), vector()];
  const stack = (count, rows, columns = rows) => {
    const length = count * rows * columns;
    return { ...matrixStack(count, rows, columns), re: reals(length), im: reals(length) };
  };
  const hermitian = () => {
    const { re, im, ...shape } = stack(kCount, bandCount);
    const [rowOf, columnOf] = [(at) => Math.floor(at / bandCount) % bandCount, (at) => at % bandCount];
    const mirror = (at) => at + (columnOf(at) - rowOf(at)) * (bandCount - 1);
    const isLower = (at) => rowOf(at) > columnOf(at);
    return {
      ...shape,
      re: re.map((value, at) => (isLower(at) ? re[mirror(at)] : value)),
      im: im.map((value, at) => (isLower(at) ? -im[mirror(at)] : value)),
    };
  };
  const comment = "made for a test";
  const linkCount = kCount * neighbourCount;
  const links = { neighbourCount, neighbours: integers(linkCount, 0, kCount), shifts: integers(3 * linkCount, -1, 3) };
  const sizes = { comment, bandCount, kCount };
  const cellCount = 2 * kCount - 1;
  const cells = Int32Array.from({ length: 3 * cellCount }, (_, at) => (at % 3 ? 0 : at / 3 - kCount + 1));
  const space = { comment, wannierCount, cellCount, cells };
  const hr = { ...space, degeneracies: integers(cellCount, 1, 6), hamiltonianEV: stack(cellCount, wannierCount) };
  const r = { ...space, positionAng: [0, 1, 2].map(() => stack(cellCount, wannierCount)) };
  let replicaCount = 0;
  const starts = integers(cellCount * wannierCount ** 2 + 1, 1, 3).map((count, at) => (replicaCount += at && count));
  const crystal = { cellAng: lattice(), reciprocalPerAng: lattice(), kPoints: reals(3 * kCount) };
  const excludedBands = integers(random.below(3), 0, 20);
  const inWindow = Uint8Array.from(integers(bandCount * kCount, 0, 2));
  const hasSpinors = seed % 2 === 0;
  const orbital = () => ({
    ...{
      centre: coarse(),
      l: random.below(4) - 2,
      mr: 1,
      radial: 2,
      zAxis: vector(),
      xAxis: vector(),
      zonaPerAng: 1.25,
    },
    ...(hasSpinors && { spin: { sign: random.sign(), axis: vector() } }),
  });
  const componentCount = hasSpinors ? 2 : 1;
  return {
    amn: { ...sizes, projectionCount: wannierCount, matrices: stack(kCount, bandCount, wannierCount) },
    mmn: { ...sizes, ...links, matrices: stack(linkCount, bandCount) },
    eig: { bandCount, kCount, energiesEV: reals(bandCount * kCount) },
    spn: { ...sizes, pauli: [hermitian(), hermitian(), hermitian()] },
    uHu: { ...sizes, neighbourCount, matrices: stack(linkCount * neighbourCount, bandCount) },
    unk: {
      grid: [2, kCount, 3],
      k: 4,
      bandCount,
      componentCount,
      states: stack(bandCount, componentCount, 6 * kCount),
    },
    chk: {
      ...{ ...sizes, ...crystal, neighbourCount, wannierCount, excludedBands, mesh: [kCount, 1, 1], stage: "postwann" },
      ...(bandCount > wannierCount && {
        disentanglement: { omegaInvariantAng2: Math.PI, inWindow, matrices: stack(kCount, bandCount, wannierCount) },
      }),
      ...{ u: stack(kCount, wannierCount), m: stack(linkCount, wannierCount) },
      ...{
        centresAng: reals(3 * wannierCount).map((value) => value / 3e5),
        spreadsAng2: reals(wannierCount).map(Math.exp),
      },
    },
    uMat: { comment, kCount, kPoints: crystal.kPoints, matrices: stack(kCount, bandCount, wannierCount) },
    hr,
    hhR: { ...hr, degeneracies: hr.degeneracies.map(() => 1) },
    r,
    tb: { ...hr, ...r, cellAng: crystal.cellAng },
    wsvec: { ...space, usesDistances: true, starts, shifts: integers(3 * replicaCount, -4, 9) },
    nnkp: {
      ...{ comment, isOnlyAmn: seed % 3 === 0, ...crystal, ...links, hasSpinors, excludedBands },
      projections: Array.from({ length: wannierCount - 1 }, orbital),
      ...(wannierCount === 1 && { autoProjectionCount: 3 }),
    },
    bandDat: {
      distancesPerAng: Float64Array.from({ length: kCount + 1 }, (_, point) => point / 8),
      bandsEV: Array.from({ length: bandCount }, () => reals(kCount + 1)),
    },
    bandKpt: { kPoints: crystal.kPoints, weights: reals(kCount) },
    projectors: {
      radiiBohr: Float64Array.of(0.25, 0.5, 1, 2),
      projectors: Array.from({ length: bandCount }, (_, l) => ({
        l,
        values: reals(4),
        ...(hasSpinors && { j: l + 0.5 }),
      })),
    },
    ukk: {
      ...{ heading: [bandCount, 0], matrices: stack(kCount, bandCount, wannierCount), inWindow },
      ...(hasSpinors && { keptBands: integers(bandCount, 0, 9) }),
      isExcluded: Uint8Array.from({ length: bandCount + 1 }, (_, band) => Number(band === 0)),
      centresAlat: reals(3 * wannierCount),
    },
  };
}

const small = fc.integer({ min: 1, max: 3 });

export const anyData = fc
  .record({ extraBands: fc.nat(2), wannierCount: small, kCount: small, neighbourCount: small, seed: fc.nat(1e6) })
  .map(({ extraBands, ...sizes }) => sampleData({ ...sizes, bandCount: sizes.wannierCount + extraBands }));
