import { looksBinary } from "../formats/text.js";
import { cached } from "../numerics/cached.js";
import { conf3Language } from "./conf3/index.js";
import { epwLanguages } from "./epw/index.js";
import { isomeLanguage } from "./isome/index.js";
import type { Language } from "./language.js";
import { qeLanguages } from "./qe/index.js";
import type { Source } from "./source.js";
import { winLanguages } from "./win/index.js";
import { zgLanguages } from "./zg/index.js";

export const languages: readonly Language[] = [
  conf3Language,
  isomeLanguage,
  ...epwLanguages,
  ...winLanguages,
  ...zgLanguages,
  ...qeLanguages,
];

export function languageById(id: string): Language | undefined {
  return languages.find((language) => language.id === id);
}

/** The language that a file is most likely in, by its content and then its name. */
export const recogniseLanguage = cached((source: Source): Language | undefined => {
  if (looksBinary(source.text)) return undefined;
  const likelihoods = languages.map((language) => language.recognise(source));
  const highest = Math.max(...likelihoods);
  return highest > 0 ? languages[likelihoods.indexOf(highest)] : undefined;
});
