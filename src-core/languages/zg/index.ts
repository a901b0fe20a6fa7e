import type { Language } from "../language.js";

export const zgLanguages: readonly Language[] = [];
