import { kernelFunctions } from "../../numerics/kernel/kernel.js";

/** See numerics/kernel/assembly/scattering.ts. Arrays are given by their `byteOffset` in the kernels' memory. */
interface ScatteringKernels {
  seriesDegrees(degrees: number, exponent: number, bytes: number, tolerance: number, most: number): void;
  firstSeriesTerm(into: number, constant: number, bytes: number, degrees: number, degree: number): void;
  nextSeriesTerm(into: number, bytes: number, order: number, ...factorsAndTerms: number[]): void;
  addSeriesTerms(sums: number, points: number, count: number, re: number, im: number, i: number, j: number): void;
  fillWaves(waves: number, roots: number, size: number, step: number): void;
  addNearCell(sums: number, points: number, count: number, cell: number, bytes: number, waves: number): void;
  addGaussians(values: number, columns: number, rows: number, points: number, count: number, work: number): void;
}

export const scatteringKernels = (): ScatteringKernels => kernelFunctions<ScatteringKernels>();
