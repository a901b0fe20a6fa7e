import type { Language } from "../language.js";

export const qeLanguages: readonly Language[] = [];
