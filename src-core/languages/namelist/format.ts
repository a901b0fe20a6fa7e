import { changesBlanks, type Source, type Span, type TextEdit } from "../source.js";
import { startsLine } from "../token.js";
import type { NamelistInput } from "./input.js";
import type { Assignment, Group } from "./tree.js";

const indent = "  ";

/** Indents assignments and aligns the `=` of neighbouring lines. Only blanks between tokens change. */
export function format({ namelists, source }: NamelistInput): TextEdit[] {
  return namelists
    .flatMap(({ group }) => (group?.closing && group.syntaxFaults.length === 0 ? formatGroup(group, source) : []))
    .filter((edit) => changesBlanks(source, edit));
}

function formatGroup(group: Group, source: Source): TextEdit[] {
  const edits: TextEdit[] = [];
  const indentTo = (start: number, text: string): void => {
    if (startsLine(source.text, start)) edits.push({ span: { start: source.lineAt(start).start, end: start }, text });
  };
  indentTo(group.start, "");
  for (const paragraph of paragraphs(group.assignments, source)) {
    const leading = new Set(paragraph.filter(({ start }) => startsLine(source.text, start)));
    const width = [...leading].reduce((widest, assignment) => Math.max(widest, length(designator(assignment))), 0);
    for (const assignment of paragraph) {
      const { equals, values } = assignment;
      indentTo(assignment.start, indent);
      if (!equals) continue;
      const name = designator(assignment);
      const padding = leading.has(assignment) ? width - length(name) : 0;
      edits.push({ span: { start: name.end, end: equals.start }, text: " ".repeat(padding + 1) });
      if (values.length > 0) edits.push({ span: { start: equals.end, end: values[0].start }, text: " " });
    }
  }
  if (group.closing) indentTo(group.closing.start, "");
  return edits;
}

/** Runs of assignments with no other line between them. */
function paragraphs(assignments: readonly Assignment[], source: Source): Assignment[][] {
  const runs: Assignment[][] = [];
  let lastLine = -Infinity;
  for (const assignment of assignments) {
    if (source.positionAt(assignment.start).line > lastLine + 1) runs.push([]);
    runs[runs.length - 1].push(assignment);
    lastLine = source.positionAt(assignment.end).line;
  }
  return runs;
}

function designator({ name, subscripts }: Assignment): Span {
  return { start: name.start, end: (subscripts ?? name).end };
}

function length({ start, end }: Span): number {
  return end - start;
}
