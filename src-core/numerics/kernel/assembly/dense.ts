// Small dense complex matrices. They lie row by row, each element as its real and imaginary part: 16 bytes.
export { ADD, ADJOINT_A, ADJOINT_B, multiplySmall } from "./small-product";
export { diagonaliseHermitian, diagonaliseHermitians, hermitianWorkBytes } from "./hermitian";
export { polarFactor, polarWorkBytes } from "./polar";

// Exported to keep them from being inlined: the engine swaps in optimised code only between calls.
export { productRows } from "./small-product";
export { reflectBothSides, reflectEachRow, shiftedQrStep } from "./hermitian";

export * from "./blocks";
export * from "./gauge";
export * from "./subspace";
