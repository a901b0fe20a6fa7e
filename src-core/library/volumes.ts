export { brillouinZone, type ZoneFace } from "../crystal/brillouin-zone.js";
export type { Atom, Grid, Structure } from "../crystal/structure.js";
export { readBxsf, writeBxsf } from "../formats/volumes/bxsf.js";
export { readCube, writeCube } from "../formats/volumes/cube.js";
export { readFrmsf, writeFrmsf } from "../formats/volumes/frmsf.js";
export type { BandGrids, Field, Volume } from "../formats/volumes/grid-text.js";
export { readXsf, writeXsf } from "../formats/volumes/xsf.js";
