import { epwChainRules } from "../chain/index.js";
import type { Language } from "../language.js";
import { epwAlone } from "./language.js";

export const epw = epwAlone.withRules(epwChainRules);

export const epwLanguages: readonly Language[] = [epw];
