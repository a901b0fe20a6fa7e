import type { BandSet } from "../../../figures/bands.js";
import type { DataFile } from "../../data-file.js";

export const dftBandsBeside: (file: string, seed: string) => { file: DataFile; bands(): BandSet } | undefined = () =>
  undefined;
