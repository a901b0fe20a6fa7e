import { looksBinary } from "../formats/text.js";
import { cached } from "../numerics/cached.js";
import { conf3Language } from "./conf3/index.js";
import { epwLanguages } from "./epw/index.js";
import { isomeLanguage } from "./isome/index.js";
import type { Language } from "./language.js";
import { logLanguage } from "./logs/index.js";
import { qeLanguages } from "./qe/index.js";
import type { Source } from "./source.js";
import { winLanguages } from "./win/index.js";
import { zgLanguages } from "./zg/index.js";

/** The languages of inputs. */
export const languages: readonly Language[] = [
  conf3Language,
  isomeLanguage,
  ...epwLanguages,
  ...winLanguages,
  ...zgLanguages,
  ...qeLanguages,
];

export const allLanguages: readonly Language[] = [...languages, logLanguage];

export function languageById(id: string): Language | undefined {
  return allLanguages.find((language) => language.id === id);
}

/** The language that an input is most likely in, by its content and then its name. */
export const recogniseLanguage = cached((source: Source): Language | undefined => {
  if (looksBinary(source.text)) return undefined;
  const likelihoods = languages.map((language) => language.recognise(source));
  const highest = Math.max(...likelihoods);
  return highest > 0 ? languages[likelihoods.indexOf(highest)] : undefined;
});

/** For a file that may be a log or an input. A log can quote its input, so it is tried first. */
export function recogniseFile(source: Source): Language | undefined {
  return logLanguage.recognise(source) > 0 ? logLanguage : recogniseLanguage(source);
}
