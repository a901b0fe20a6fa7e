import type { FileFormat } from "./file-format.js";

export const forceConstantFormats: readonly FileFormat[] = [];
