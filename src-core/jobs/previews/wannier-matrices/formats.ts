import type { FileFormat } from "../file-format.js";

export const wannierMatrixFormats: readonly FileFormat[] = [];
