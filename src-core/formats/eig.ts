import { FileError } from "./file-error.js";
import { parseReal } from "./fortran-number.js";

export interface BandEnergies {
  readonly bandCount: number;
  readonly kCount: number;
  /** `energiesEV[k * bandCount + band]`, both from 0. */
  readonly energiesEV: Float64Array;
}

const row = /^\s*(\d+)\s+(\d+)\s+(\S+)/;

/** Wannier90's `.eig`: rows of band, k-point and energy in eV, with the band running fastest. */
export function readEig(text: string, file: string): BandEnergies {
  const energiesEV: number[] = [];
  let bandCount = Infinity;
  let lastLine = 0;
  for (const [index, line] of text.split("\n").entries()) {
    if (line.trim() === "") continue;
    lastLine = index + 1;
    const [, band, k, energy = ""] = row.exec(line) ?? [];
    const energyEV = parseReal(energy);
    if (energyEV === undefined || !Number.isFinite(energyEV)) {
      throw new FileError(file, "expected a band index, a k-point index and an energy", lastLine);
    }
    if (bandCount === Infinity && Number(k) === 2 && energiesEV.length > 0) bandCount = energiesEV.length;
    const dueBand = (energiesEV.length % bandCount) + 1;
    const dueK = Math.floor(energiesEV.length / bandCount) + 1;
    if (Number(band) !== dueBand || Number(k) !== dueK) {
      throw new FileError(file, `expected band ${dueBand} of k-point ${dueK}`, lastLine);
    }
    energiesEV.push(energyEV);
  }
  if (energiesEV.length === 0) throw new FileError(file, "it holds no energies");
  bandCount = Math.min(bandCount, energiesEV.length);
  if (energiesEV.length % bandCount !== 0) throw new FileError(file, "it ends in the middle of a k-point", lastLine);
  return { bandCount, kCount: energiesEV.length / bandCount, energiesEV: Float64Array.from(energiesEV) };
}
