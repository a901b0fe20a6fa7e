import { Catalogue } from "../../catalogue.js";
import { epwReleases } from "../../release.js";
import { earlyPolaronKeywords } from "./early-polarons.js";
import { fileKeywords } from "./files.js";
import { interpolationKeywords } from "./interpolation.js";
import { meshKeywords } from "./meshes.js";
import { polaronKeywords } from "./polarons.js";
import { retiredKeywords } from "./retired.js";
import { selfEnergyKeywords } from "./self-energy.js";
import { superconductivityKeywords } from "./superconductivity.js";
import { transportKeywords } from "./transport.js";
import { wannierKeywords } from "./wannier.js";

export const epwCatalogue = new Catalogue(epwReleases, [
  ...fileKeywords,
  ...wannierKeywords,
  ...meshKeywords,
  ...interpolationKeywords,
  ...selfEnergyKeywords,
  ...superconductivityKeywords,
  ...transportKeywords,
  ...polaronKeywords,
  ...retiredKeywords,
  ...earlyPolaronKeywords,
]);
