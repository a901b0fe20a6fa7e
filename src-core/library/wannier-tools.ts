export { atomsWithin, nearestAtom, nearestAtoms, wrapIntoCell, type NearAtom } from "../crystal/centres.js";
export {
  irreducibleMesh,
  meshIndex,
  meshOfPoints,
  meshPoints,
  type IrreducibleMesh,
  type ListedMesh,
  type Mesh,
} from "../crystal/meshes.js";
export {
  findSymmetry,
  reciprocalRotation,
  SymmetryError,
  type Symmetry,
  type SymmetryOperation,
} from "../crystal/symmetry.js";
export { NearestImages, wignerSeitzVectors, type WignerSeitzVectors } from "../crystal/wigner-seitz.js";
