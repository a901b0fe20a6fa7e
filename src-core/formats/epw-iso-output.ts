// The files of EPW's isotropic solver. Energies in them are in eV.
import { fieldWidth, writeScientificRows } from "./fortran-writer.js";

interface ComplexColumn {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

type Column = readonly [name: string, values: Float64Array, factor?: number];

const inEV = 1e-3;

/** `pb.imag_iso_004.20` */
export function temperatureFileName(prefix: string, kind: string, temperatureK: number): string {
  return `${prefix}.${kind}_${temperatureK.toFixed(2).padStart(6, "0")}`;
}

function writeColumns(columns: readonly Column[], rowCount = columns[0][1].length): Uint8Array {
  const heading = columns.map(([name]) => name.padStart(fieldWidth)).join("");
  const scaled = columns.map(([, values, factor]) => ({ values, factor }));
  return writeScientificRows(scaled, rowCount, `${heading}\n`);
}

export interface ImaginaryAxisColumns {
  readonly frequencyMeV: Float64Array;
  readonly z: Float64Array;
  readonly gapMeV: Float64Array;
  /** Older releases have it as a fourth column. */
  readonly normalZ?: Float64Array;
  /** Full-bandwidth runs have it there. */
  readonly shiftMeV?: Float64Array;
}

export function writeImaginaryAxis({ frequencyMeV, z, gapMeV, normalZ, shiftMeV }: ImaginaryAxisColumns): Uint8Array {
  const columns: Column[] = [
    ["w [eV]", frequencyMeV, inEV],
    ["znorm(w)", z],
    ["delta(w) [eV]", gapMeV, inEV],
  ];
  if (normalZ) columns.push(["nznorm(w)", normalZ]);
  if (shiftMeV) columns.push(["shift(w) [eV]", shiftMeV, inEV]);
  return writeColumns(columns);
}

export interface RealAxisColumns {
  readonly omegaMeV: Float64Array;
  readonly z: ComplexColumn;
  readonly gapMeV: ComplexColumn;
  readonly shiftMeV?: ComplexColumn;
}

/** EPW leaves the last point of the grid out. */
export function writeRealAxis({ omegaMeV, z, gapMeV, shiftMeV }: RealAxisColumns): Uint8Array {
  const parts = (name: string, { re, im }: ComplexColumn, unit = "", factor = 1): Column[] => [
    [`Re[${name}(w)]${unit}`, re, factor],
    [`Im[${name}(w)]${unit}`, im, factor],
  ];
  const shift = shiftMeV ? parts("shift", shiftMeV, " [eV]", inEV) : [];
  return writeColumns(
    [["w [eV]", omegaMeV, inEV], ...parts("znorm", z), ...parts("delta", gapMeV, " [eV]", inEV), ...shift],
    omegaMeV.length - 1,
  );
}

export function writeTunnellingDos(omegaMeV: Float64Array, dos: Float64Array): Uint8Array {
  return writeColumns([
    ["w [eV]", omegaMeV, inEV],
    ["N_S/N_F", dos],
  ]);
}

/** The releases that write this file sum the positive frequencies only, so it holds half of ΔF/N(0), in eV². */
export function writeFreeEnergy(temperatureK: number, freeEnergyMeV2: number): Uint8Array {
  return writeScientificRows([{ values: [temperatureK] }, { values: [freeEnergyMeV2], factor: inEV ** 2 / 2 }], 1);
}
