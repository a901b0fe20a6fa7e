import type { Severity, Finding, Rule } from "../rule.js";
import type { Source } from "../source.js";
import { blame, type Suspects } from "./blame.js";
import type { Run } from "./run.js";

/** What the rules of a log look at. */
export interface Log {
  readonly source: Source;
  /** At least one. */
  readonly runs: readonly Run[];
}

/** A rule about a run that did not fail, or not yet. Its findings point to the suspects in the input. */
export function doubtRule(
  name: string,
  summary: string,
  check: (run: Run) => Iterable<Finding & Suspects>,
  severity: Severity = "warning",
): Rule<Log> {
  return {
    code: `log/${name}`,
    severity,
    summary,
    *check({ runs }) {
      for (const run of runs) {
        for (const { keywords, rules, related = [], ...finding } of check(run)) {
          const input = (keywords ?? rules) && run.input();
          const blamed = input ? blame(input, { keywords, rules }) : undefined;
          yield { ...finding, related: blamed ? [blamed.related, ...related] : related };
        }
      }
    },
  };
}
