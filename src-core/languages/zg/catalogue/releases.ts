import { Releases } from "../../release.js";

export const zgReleases = new Releases("Quantum ESPRESSO", ["7.5"]);
