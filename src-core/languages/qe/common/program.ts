// What the programs of Quantum ESPRESSO add to a namelist language.
import type { Language } from "../../language.js";
import type { NamelistInput } from "../../namelist/input.js";
import { namelistLanguage, type NamelistProgram } from "../../namelist/language.js";
import { parseNamelists } from "../../namelist/parser.js";
import type { NamelistTree } from "../../namelist/tree.js";
import type { Rule } from "../../rule.js";
import type { Span } from "../../source.js";

export interface ProgramRule extends Rule<NamelistInput> {
  /** The code of a general rule whose finding this one replaces, where that is at its own or a related place. */
  readonly supersedes?: string;
}

export interface Program extends NamelistProgram {
  readonly rules: readonly ProgramRule[];
  /** Keywords that set it apart from programs with the same opening. A file needs one of them, or a fitting name. */
  readonly hallmarks?: RegExp;
  /** The file is for a program that Migdal does not know. */
  isForeign?(tree: NamelistTree): boolean;
}

export function hasKeyword({ groups }: NamelistTree, names: RegExp): boolean {
  return groups.some(({ assignments }) => assignments.some(({ name }) => names.test(name.text)));
}

/** Matches any of these blank-separated names, whole and in any letter case. */
export function anyOf(names: string): RegExp {
  return new RegExp(`^(?:${names.trim().split(/\s+/).join("|")})$`, "i");
}

/** A file that opens with one of these is not a misspelt file of another program. */
const openings = anyOf("input inputph inputhp inputpp inputepw inputd3 control lr_input bands dos projwfc plot path");

function opensAsAnother({ namelists }: Program, { groups }: NamelistTree): boolean {
  const isOwn = (name: string): boolean => namelists.some((spec) => spec.name.toLowerCase() === name);
  return !groups.some(({ name }) => isOwn(name)) && groups.some(({ name }) => openings.test(name));
}

export function programLanguage(program: Program): Language<NamelistInput> {
  const language = namelistLanguage(program);
  const { hallmarks, fileName, rules } = program;
  const supersededBy = new Map(rules.map(({ code, supersedes }) => [code, supersedes]));
  const place = (code: string | undefined, { span }: { span: Span }): string => `${code} ${span.start}`;
  return {
    ...language,
    recognise(source) {
      const likelihood = language.recognise(source);
      if (likelihood === 0) return 0;
      const tree = parseNamelists(source);
      if (opensAsAnother(program, tree) || program.isForeign?.(tree)) return 0;
      return !hallmarks || fileName.test(source.baseName) || hasKeyword(tree, hallmarks) ? likelihood : 0;
    },
    analyse(source, context) {
      const analysis = language.analyse(source, context);
      const superseded = new Set(
        analysis.diagnostics.flatMap((found) =>
          [found, ...(found.related ?? [])].map((at) => place(supersededBy.get(found.code), at)),
        ),
      );
      const diagnostics = analysis.diagnostics.filter((found) => !superseded.has(place(found.code, found)));
      return { ...analysis, diagnostics };
    },
  };
}
