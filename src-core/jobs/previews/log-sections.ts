// A log as the sum of the results found in it.
import type { Figure } from "../../figures/figure.js";
import { barPanel, factsTable, headlines, numberTable } from "../../figures/summary.js";
import type { LogFrame } from "../../formats/outputs/qe-log.js";
import { excerpt } from "../../formats/text.js";
import type { Description, ViewedFile } from "./file-format.js";

/** What one kind of result adds to the figure. */
export type Section = Partial<
  Pick<Figure, "panels" | "numbers" | "notes" | "notices" | "tables"> & Pick<Description, "results" | "bands">
>;

const maxPanels = 6;

/** Shown where a log has no other result. */
function frameSection({ program, release, clocks, error }: LogFrame): Section {
  const longest = [...clocks].sort(([, a], [, b]) => b - a);
  const facts = factsTable("Run", { program, release, "stopped with": error });
  if (longest.length === 0) return { tables: [facts] };
  return {
    numbers: headlines(["wall time", longest[0][1], "s"]),
    panels: [barPanel("routine", { label: "wall time", unit: "s" }, longest.slice(0, 5))],
    tables: longest.length > 5 ? [numberTable("Clocks", ["routine", "wall time (s)"], longest.slice(0, 12))] : [],
  };
}

export function describeLog(file: ViewedFile, frame: LogFrame, found: readonly (Section | undefined)[]): Description {
  const { program, release, error, unfinishedAt } = frame;
  const own = found.filter((section) => section !== undefined);
  const sections = own.some(({ panels }) => panels?.length) ? own : [...own, frameSection(frame)];
  const gathered = <Item>(part: (section: Section) => readonly Item[] | undefined): Item[] => [
    ...new Set(sections.flatMap((section) => part(section) ?? [])),
  ];
  const run = program && { program, release, finished: !error && !unfinishedAt };
  return {
    results: Object.assign({}, run, ...sections.map(({ results }) => results)),
    bands: sections.find(({ bands }) => bands)?.bands,
    figure: {
      title: file.plainName,
      numbers: gathered(({ numbers }) => numbers),
      notes: gathered(({ notes }) => notes),
      notices: [
        ...(error ? [`The run stopped in ${excerpt(error, 160)}.`] : []),
        ...(unfinishedAt ? [`The run has not ended: the file is cut short at line ${unfinishedAt}.`] : []),
        ...gathered(({ notices }) => notices),
      ],
      panels: gathered(({ panels }) => panels).slice(0, maxPanels),
      tables: gathered(({ tables }) => tables),
    },
  };
}
