// The intermediate representation of propagators, and sparse sampling. See docs/numerics.md.
export { IrBasis, type ComplexVector, type IrBasisOptions, type Statistics } from "./basis.js";
export type { Overlap, OverlapOptions } from "./overlap.js";
export { matsubaraSampling, positiveMatsubaraSampling, tauSampling, type Fit, type Sampling } from "./sampling.js";
