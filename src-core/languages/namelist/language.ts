import { defineLanguage, type ReleaseClues } from "../define-language.js";
import { carriageReturnsOnly, wideEncoding } from "../encoding-rules.js";
import { extendFeatures } from "../features.js";
import { fortranSpelling } from "../keyword-text.js";
import type { Features, Language, Likelihood } from "../language.js";
import type { Rule } from "../rule.js";
import type { Source } from "../source.js";
import { bindGroup, countMisfits } from "./bind.js";
import { namelistFeatures } from "./features.js";
import { NamelistInput, type NamelistSpec } from "./input.js";
import { parseNamelists } from "./parser.js";
import { nameRules } from "./rules/names.js";
import { structureRules } from "./rules/structure.js";
import { valueRules } from "./rules/values.js";
import type { NamelistTree } from "./tree.js";

export interface NamelistProgram extends Omit<ReleaseClues<NamelistTree>, "misfit"> {
  readonly id: string;
  readonly title: string;
  /** In the order in which the program reads them. */
  readonly namelists: readonly NamelistSpec[];
  /** Names that are this program's unless the content says otherwise. */
  readonly fileName: RegExp;
  /** Other programs open with the same namelist (`&input`, `&control`), so the keywords must tell. */
  readonly sharesOpening?: boolean;
  readonly rules: readonly Rule<NamelistInput>[];
  /** On top of what every namelist gets. */
  readonly features?: readonly Partial<Features<NamelistInput>>[];
}

export const namelistRules: readonly Rule<NamelistInput>[] = [
  wideEncoding,
  carriageReturnsOnly,
  ...structureRules,
  ...nameRules,
  ...valueRules,
];

export function namelistLanguage(program: NamelistProgram): Language<NamelistInput> {
  const { id, title, namelists, pinned, logged } = program;
  return defineLanguage({
    id,
    title,
    pinned,
    logged,
    releases: namelists[0].catalogue.releases,
    catalogues: new Map(namelists.map(({ name, catalogue }) => [`&${name}`, catalogue])),
    spelling: fortranSpelling,
    rules: [...namelistRules, ...program.rules],
    features: extendFeatures(namelistFeatures, program.features ?? []),
    recognise: (source) => recognise(program, source),
    parse: parseNamelists,
    bind: (tree, release, context) => new NamelistInput(namelists, tree, release, context),
    misfit: (tree, release) =>
      namelists.reduce((sum, { name, catalogue }) => {
        const group = tree.groups.find((candidate) => candidate.name === name.toLowerCase());
        return sum + countMisfits(bindGroup(group, catalogue, release));
      }, 0),
  });
}

/** Shell scripts and autoconf templates hold namelists too, but are not inputs themselves. */
function isScript({ text }: Source): boolean {
  return text.startsWith("#!/") || /^[ \t]*cat\b[^\n]{0,200}<</m.test(text);
}

function recognise({ namelists, fileName, sharesOpening }: NamelistProgram, source: Source): Likelihood {
  if (isScript(source)) return 0;
  const { groups } = parseNamelists(source);
  const isNamed = fileName.test(source.baseName);
  if (groups.length === 0) return isNamed && isHalfTyped(source, namelists[0]) ? 1 : 0;
  const own = (name: string): NamelistSpec | undefined => namelists.find((spec) => spec.name.toLowerCase() === name);
  const opens = groups.some((group) => own(group.name) === namelists[0]);
  if (opens && !sharesOpening) return 3;
  let written = 0;
  let known = 0;
  for (const group of groups) {
    const { catalogue } = own(group.name) ?? namelists[0];
    written += group.assignments.length;
    known += group.assignments.filter(({ name }) => catalogue.find(name.text)).length;
  }
  const share = written === 0 ? 0 : known / written;
  // A misspelt opening needs more evidence. The name settles a tie between programs with the same keywords.
  const isEvident = opens ? share > 0.5 && known >= 2 : share > 0.8 && known >= 5;
  if (isEvident) return (opens ? 2 : 1) + 0.9 * share + (isNamed ? 0.05 : 0);
  return isNamed && (opens || share > 0.5 || written === 0) ? 1 : 0;
}

/** A title at most, or keywords whose opening line is missing. */
function isHalfTyped({ text }: Source, { catalogue }: NamelistSpec): boolean {
  const lines = text
    .slice(0, 4096)
    .split(/[\r\n]+/)
    .filter((line) => /^\s*[^\s!]/.test(line));
  const keywordLines = lines.filter((line) => catalogue.find(/^\s*(\w*)/.exec(line)?.[1] ?? ""));
  return lines.length <= 2 || keywordLines.length > lines.length / 2;
}
