import type { Language } from "../language.js";

export const epwLanguages: readonly Language[] = [];
