// Electron-phonon interpolation. See solvers/electron-phonon.
export { solvePoints } from "./bloch-states";
export { fillPhases } from "./lattice-sums";
export { addElectronSelfEnergies, addPhononWidths } from "./self-energies";
export { placePairs, sumOverElectronCells, sumOverPhononCells } from "./vertex-sums";

// Exported to keep them from being inlined: the engine swaps in optimised code only between calls.
export { solvePoint } from "./bloch-states";
export { combineRows } from "./lattice-sums";
export { addPairWidths, addStateSelfEnergy } from "./self-energies";
export { elementsOfPair, sumSlab } from "./vertex-sums";
