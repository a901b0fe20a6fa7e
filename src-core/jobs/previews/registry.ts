import { memFormats } from "./mem.js";
import type { TableFormat } from "./table-format.js";

/** The first that matches is taken. */
export const tableFormats: readonly TableFormat[] = [...memFormats];
