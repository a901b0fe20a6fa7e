// The headers of the files that an earlier run left beside the input.
import { parseInteger, parseReal } from "../../formats/fortran-number.js";
import type { NamelistInput } from "../namelist/input.js";
import { epwReleases } from "../release.js";

export type Triple = readonly [number, number, number];

function headLines({ context }: NamelistInput, path: string): string[][] {
  const lines = context.folder.head(path)?.split("\n").slice(0, -1) ?? [];
  return lines.map((line) => line.trim().split(/\s+/));
}

export interface WannierSizes {
  readonly bands: number;
  readonly modes: number;
  /** The numbers of lattice vectors of the Hamiltonian, the force constants and the vertex. */
  readonly electronCells: number;
  readonly phononCells: number;
  readonly vertexCells: number;
}

export function storedWannierSizes(input: NamelistInput): WannierSizes | undefined {
  const sizes = headLines(input, "epwdata.fmt")[1]?.map((field) => parseInteger(field) ?? 0);
  if (sizes?.length !== 5 || sizes.some((size) => size < 1)) return undefined;
  const [bands, electronCells, modes, phononCells, vertexCells] = sizes;
  return { bands, modes, electronCells, phononCells, vertexCells };
}

export interface StoredCrystal {
  readonly modes: number;
  readonly latticeAlat: readonly Triple[];
}

export function storedCrystal(input: NamelistInput): StoredCrystal | undefined {
  const lines = headLines(input, "crystal.fmt");
  const modes = parseInteger(lines[1]?.[0] ?? "");
  const at = lines[3]?.map((field) => parseReal(field) ?? NaN);
  if (!modes || at?.length !== 9 || !at.every(Number.isFinite)) return undefined;
  return { modes, latticeAlat: [0, 3, 6].map((first) => [at[first], at[first + 1], at[first + 2]]) };
}

/** The number of pools of the interrupted run that wrote `restart.fmt`. */
export function interruptedPools(input: NamelistInput): number | undefined {
  return parseInteger(headLines(input, "restart.fmt")[3]?.[0] ?? "");
}

/** Before 5.4 the name is `outdir` and `prefix` joined as they are, with no slash added. */
export function inOutdir(
  input: NamelistInput,
  extension: "ephmat" | "epmatwp",
  addsSlash = epwReleases.includes({ since: "5.4" }, input.release),
): string | undefined {
  const [outdir, prefix] = [input.string("outdir")?.value, input.string("prefix")?.value];
  if (outdir === undefined || prefix === undefined) return undefined;
  return `${outdir}${addsSlash && /[^/]$/.test(outdir) ? "/" : ""}${prefix}.${extension}`;
}

/** The `prefix.ephmat` that is there, also where an old release would miss it for want of the slash. */
export function ephmatOnDisk(input: NamelistInput): string | undefined {
  return [inOutdir(input, "ephmat"), inOutdir(input, "ephmat", true)].find(
    (path) => path && input.context.folder.exists(path),
  );
}

/**
 * The fine mesh in the header of `egnv` (k) or `freq` (q): 32-bit integers 2 to 4, after the record marker that older
 * releases write. A size below 128 is an ASCII byte and three zeros, which reading as text keeps; others are unknown.
 */
export function storedFineMesh(input: NamelistInput, kind: "k" | "q"): number[] | undefined {
  const folder = ephmatOnDisk(input);
  const head = folder && input.context.folder.head(`${folder}/${kind === "k" ? "egnv" : "freq"}`);
  if (!head) return undefined;
  const smallInteger = (word: number): number => {
    const isSmall = head.charCodeAt(4 * word) < 128 && head.startsWith("\0\0\0", 4 * word + 1);
    return isSmall ? head.charCodeAt(4 * word) : 0;
  };
  const recordBytes = 20;
  const first = smallInteger(0) === recordBytes && smallInteger(6) === recordBytes ? 2 : 1;
  const mesh = [first, first + 1, first + 2].map(smallInteger);
  return mesh.includes(0) ? undefined : mesh;
}
