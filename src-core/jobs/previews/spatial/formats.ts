import type { FileFormat } from "../file-format.js";

export const spatialFormats: readonly FileFormat[] = [];
