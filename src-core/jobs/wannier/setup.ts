// The `-pp` step: the .nnkp file, which tells the interface code what to compute.
import { cross, dot, norm, reciprocal, scale, subtract, type Vector3 } from "../../crystal/lattice.js";
import type { Neighbours } from "../../formats/wannier/mmn.js";
import type { Nnkp, TrialOrbital } from "../../formats/wannier/nnkp.js";
import type { WinInput } from "../../languages/win/input.js";
import { expandProjections, type Projection } from "../../languages/win/projections/block.js";
import { defaultShape } from "../../languages/win/projections/line.js";
import { Random } from "../../numerics/random.js";
import { excludedBandsOf, known, meshOf } from "./settings.js";

const unit = (vector: Vector3): Vector3 => scale(vector, 1 / norm(vector));

/** The part of x that is perpendicular to z. Only an orbital that is symmetric about z may have none. */
function perpendicular(x: Vector3, z: Vector3): Vector3 {
  const cosine = dot(x, z);
  if (Math.abs(cosine) <= 1e-6) return x;
  return unit(
    Math.abs(cosine) < 0.9 ? subtract(x, scale(z, cosine)) : cross(z, Math.abs(z[2]) < 0.9 ? [0, 0, 1] : [0, 1, 0]),
  );
}

function trialOrbital({
  fractional,
  l,
  mr,
  radial,
  zAxis,
  xAxis,
  zonaInvAng,
  spin,
  spinAxis,
}: Projection): TrialOrbital {
  return {
    ...{ centre: fractional, l, mr, radial, zonaPerAng: zonaInvAng },
    zAxis: unit(zAxis),
    xAxis: perpendicular(unit(xAxis), unit(zAxis)),
    spin: spin && { sign: spin === "up" ? 1 : -1, axis: spinAxis },
  };
}

/** Random centres are the same at every run. */
function trialOrbitals(input: WinInput): TrialOrbital[] {
  if (!input.projections) return [];
  const all = [...expandProjections(input.projections)];
  const random = new Random(1);
  const fraction = (): number => random.bits() / 2 ** 32;
  while (all.length < known(input.projectionCount, "projections")) {
    const spin = input.hasSpinors ? (["up", "down"] as const)[all.length % 2] : undefined;
    all.push({ ...defaultShape, l: 0, mr: 1, fractional: [fraction(), fraction(), fraction()], spin });
  }
  return all.map(trialOrbital);
}

/** The rows of the nnkpts block, sorted by k-point. */
export function explicitNeighbours(input: WinInput): Neighbours | undefined {
  const values = input.explicitNeighbours?.values;
  if (!values?.length) return undefined;
  const rows = Array.from({ length: values.length / 5 }, (_, row) => [...values.subarray(5 * row, 5 * row + 5)]).sort(
    (a, b) => a[0] - b[0],
  );
  return {
    neighbourCount: rows.length / known(input.kCount, "mp_grid"),
    neighbours: Int32Array.from(rows, ([, neighbour]) => neighbour - 1),
    shifts: Int32Array.from(rows.flatMap((row) => row.slice(2))),
  };
}

export function nnkpOf(input: WinInput, { neighbourCount, neighbours, shifts }: Neighbours, comment: string): Nnkp {
  const { cellAng, kPoints } = meshOf(input);
  return {
    ...{ comment, cellAng, kPoints, neighbourCount, neighbours, shifts },
    isOnlyAmn: false,
    reciprocalPerAng: reciprocal(cellAng),
    hasSpinors: input.isOn("spinors"),
    projections: trialOrbitals(input),
    autoProjectionCount: input.isOn("auto_projections") ? input.wannierCount : undefined,
    excludedBands: excludedBandsOf(input),
  };
}
