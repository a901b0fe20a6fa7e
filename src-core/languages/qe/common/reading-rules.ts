// Rules that follow from reading a file from top to bottom.
import type { NamelistInput } from "../../namelist/input.js";
import type { Group } from "../../namelist/tree.js";
import { replace, type Rule } from "../../rule.js";
import { spanAt } from "../../source.js";
import type { Token } from "../../token.js";
import { linesFrom } from "./records.js";

function groupsRead(input: NamelistInput): Group[] {
  return input.namelists.flatMap((namelist) => (namelist.group && input.isRead(namelist) ? namelist.group : []));
}

/** The end of the last namelist that is read; `undefined` while one is absent or open. */
export function lastClosing(input: NamelistInput): Token | undefined {
  const isComplete = input.namelists.every((namelist) => namelist.group?.closing ?? !input.isRead(namelist));
  return isComplete
    ? groupsRead(input)
        .toSorted((a, b) => a.start - b.start)
        .at(-1)?.closing
    : undefined;
}

/** The lines after the one that holds `lastClosing`. */
export function linesAfterNamelists(input: NamelistInput): { anchor: Token; lines: Token[] } | undefined {
  const anchor = lastClosing(input);
  return anchor && { anchor, lines: linesFrom(input.source, input.source.lineAt(anchor.start).end) };
}

export const namelistOrder: Rule<NamelistInput> = {
  code: "qe/namelist-order",
  severity: "error",
  summary: "Namelists are searched for in a fixed order, and never from the top again.",
  *check(input) {
    const groups = groupsRead(input);
    for (const [index, group] of groups.entries()) {
      const earlier = groups[index - 1];
      const isRepeated = input.tree.groups.some((other) => other !== group && other.name === group.name);
      if (!earlier || earlier.start < group.start || isRepeated) continue;
      const text = input.source.slice(group);
      const { newline } = input.source;
      const edits = [
        { span: group, text: "" },
        { span: spanAt(earlier.tail.start), text: newline + text },
      ];
      yield {
        span: group.opening,
        message: `${group.opening.text} must come after ${earlier.opening.text}, or the program does not find it.`,
        fixes: group.closing && earlier.closing ? [{ title: `Move it after ${earlier.opening.text}`, edits }] : [],
      };
    }
  },
};

/** For programs that read their input in place. Those that copy standard input to a file add the newline. */
export const finalNewline: Rule<NamelistInput> = {
  code: "qe/no-final-newline",
  severity: "error",
  summary: "A closing `/` needs a newline after it, also on standard input.",
  supersedes: "namelist/no-final-newline",
  *check(input) {
    const { text, newline } = input.source;
    for (const { closing, tail } of groupsRead(input)) {
      if (!closing || tail.start < text.length) continue;
      yield {
        span: closing,
        message: "The file ends without a newline, so a gfortran build fails to read this namelist.",
        fixes: [replace(spanAt(text.length), newline, "Add a newline")],
      };
    }
  },
};
