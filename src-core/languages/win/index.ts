import type { Language } from "../language.js";

export const winLanguages: readonly Language[] = [];
