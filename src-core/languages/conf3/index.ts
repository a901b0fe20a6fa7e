import { parseReal } from "../../formats/fortran-number.js";
import { defineLanguage } from "../define-language.js";
import { plainSpelling } from "../keyword-text.js";
import type { Likelihood } from "../language.js";
import type { Rule } from "../rule.js";
import type { Source } from "../source.js";
import { conf3Catalogue, eliashMemReleases, rowKeywords } from "./catalogue.js";
import { dataRules } from "./data-rules.js";
import { conf3Features } from "./features.js";
import { Conf3Input } from "./input.js";
import { parseConf3 } from "./parser.js";
import { firstShiftedRow, layoutRules, rowRules } from "./row-rules.js";

/** By content: a file name first, then 21 rows that are nearly all numbers, and little else. */
function recognise({ baseName, text }: Source): Likelihood {
  const words = text.length > 100_000 ? [] : (text.match(/^[ \t]*[^\s!#]\S*/gm) ?? []).map((word) => word.trim());
  const isNumber = (word: string): boolean => parseReal(word.replace(/,$/, "").replace(",", ".")) !== undefined;
  const numbers = words.slice(3, rowKeywords.length).filter(isNumber).length;
  const isNamed = /^conf3.*\.ini$/i.test(baseName);
  const startsWithNames = words.length >= rowKeywords.length && !words.slice(0, 2).some(isNumber);
  const hasLayout = startsWithNames && numbers >= 19 && (/^['"]?none\b/i.test(words[1]) || /\.ini$/i.test(baseName));
  if (hasLayout) return 2;
  return isNamed && !/^\[.*\]\s*$/m.test(text.slice(0, 4096)) ? 1 : 0;
}

/** Once the rows have shifted, every value is in the wrong place, and saying so for each would bury the cause. */
function whileAligned(rule: Rule<Conf3Input>): Rule<Conf3Input> {
  return { ...rule, check: (input) => (firstShiftedRow(input) ? [] : rule.check(input)) };
}

export const conf3Language = defineLanguage({
  id: "conf3",
  title: "EliashMEM",
  releases: eliashMemReleases,
  catalogues: new Map([["Rows", conf3Catalogue]]),
  spelling: plainSpelling,
  rules: [...layoutRules, ...[...rowRules, ...dataRules].map(whileAligned)],
  features: conf3Features,
  recognise,
  parse: parseConf3,
  bind: (tree, _release, { folder }) => new Conf3Input(tree, folder),
});
