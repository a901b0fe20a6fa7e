import type { Finding, Rule, RuleDescription } from "../../rule.js";
import type { NamelistInput } from "../input.js";
import type { Namelist } from "../namelist.js";

/** A rule that holds for every namelist of a file. What would be an error is a warning in one that is not read. */
export function eachNamelist(
  description: RuleDescription,
  check: (namelist: Namelist, input: NamelistInput) => Iterable<Finding>,
): Rule<NamelistInput> {
  return {
    ...description,
    *check(input) {
      for (const namelist of input.namelists) {
        if (!namelist.group) continue;
        for (const finding of check(namelist, input)) {
          const isFatal = (finding.severity ?? description.severity) === "error";
          yield isFatal && !input.isRead(namelist) ? { ...finding, severity: "warning" } : finding;
        }
      }
    },
  };
}
