import type { Language } from "../language.js";
import { matdyn, q2r } from "./dispersion.js";
import { ph } from "./ph/index.js";
import { pw } from "./pw/index.js";
import { pw2wannier90 } from "./pw2wannier90.js";

export { phSettings, type PhSettings } from "./ph/settings.js";
export { pwSettings, type PwSettings } from "./pw/settings.js";
export { matdyn, ph, pw, pw2wannier90, q2r };

export const qeLanguages: readonly Language[] = [pw, ph, q2r, matdyn, pw2wannier90];
