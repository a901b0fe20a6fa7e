import type { FileFormat } from "./file-format.js";
import { forceConstantFormats } from "./force-constants.js";
import { memFormats } from "./mem.js";
import type { TableFormat } from "./table-format.js";
import { spatialFormats } from "./spatial/formats.js";
import { wannierMatrixFormats } from "./wannier-matrices/formats.js";

/** Tried before a file is read as a table. The first that matches is taken. */
export const fileFormats: readonly FileFormat[] = [...wannierMatrixFormats, ...spatialFormats, ...forceConstantFormats];

/** The first that matches is taken. */
export const tableFormats: readonly TableFormat[] = [...memFormats];
