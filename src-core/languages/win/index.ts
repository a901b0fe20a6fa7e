import { winChainRules } from "../chain/index.js";
import type { Language } from "../language.js";
import { winAlone } from "./language.js";

export { analyseEmbeddedWin } from "./language.js";

export const winLanguage = winAlone.withRules(winChainRules);

export const winLanguages: readonly Language[] = [winLanguage];
