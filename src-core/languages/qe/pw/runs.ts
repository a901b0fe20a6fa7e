// The pw.x runs whose data a later step reads.
import type { Context } from "../../language.js";
import type { Setting } from "../../namelist/namelist.js";
import { agreed, inputsIn, mayHavePrefix, normalPath } from "../../neighbours.js";
import type { Related } from "../../rule.js";
import type { Source, Span } from "../../source.js";
import { pw } from "./index.js";
import { gridOf } from "./k-grid.js";
import { pwSettings, type PwSettings } from "./settings.js";

/** Where a step writes, or looks for, `prefix.save`. */
export interface DataPlace {
  readonly prefix: Setting<string> | undefined;
  /** Unknown where the environment decides. */
  readonly outdir: Setting<string> | undefined;
}

/** `prefix` only spares reading files that cannot have it. */
export type RunFinder = (context: Context, directory: string, prefix?: string) => PwSettings[];

const nonSelfConsistent = /^[^!\n]{0,200}calculation\s*=\s*['"](?:nscf|bands)/im;

function runsIn(isNscf: boolean): RunFinder {
  return (context, directory, prefix) =>
    inputsIn(
      context,
      directory,
      pw,
      (head) => mayHavePrefix(head, prefix) && /[&$]system/i.test(head) && nonSelfConsistent.test(head) === isNscf,
    ).map(pwSettings);
}

export function isNscf({ calculation }: PwSettings): boolean {
  return calculation?.value === "nscf" || calculation?.value === "bands";
}

/** `calculation = 'bands'` serves for a grid too, but more often follows a path. */
export function isOnGrid(run: PwSettings): boolean {
  const kind = run.kPoints?.value.kind;
  if (!isNscf(run) || kind === "path" || kind === "plane") return false;
  if (run.calculation?.value === "nscf" || /nscf/i.test(run.input.source.baseName)) return true;
  return (gridOf(run)?.filter((size) => size > 1).length ?? 0) > 1;
}

export const nscfRuns: RunFinder = (...place) => runsIn(true)(...place).filter(isOnGrid);

/** The scf runs or, without any, the relaxations. */
export const groundStateRuns: RunFinder = (...place) => {
  const runs = runsIn(false)(...place).filter((run) => !isNscf(run));
  const scf = runs.filter(({ calculation }) => calculation?.value === "scf");
  return scf.length > 0 ? scf : runs;
};

export function mayShareData(a: DataPlace, b: DataPlace): boolean {
  if (!a.prefix || a.prefix.value !== b.prefix?.value) return false;
  return !a.outdir || !b.outdir || normalPath(a.outdir.value) === normalPath(b.outdir.value);
}

/** The runs in a folder that write what a step of that folder reads. */
export function runsFeeding(step: DataPlace, find: RunFinder, context: Context, directory = "."): PwSettings[] {
  return step.prefix ? find(context, directory, step.prefix.value).filter((run) => mayShareData(step, run)) : [];
}

/** An nscf run takes its cell from the run before it, so the cell is certain only where all of them state the same. */
export function runWithCell(nscf: readonly PwSettings[], context: Context): PwSettings | undefined {
  const earlier = nscf.slice(0, 1).flatMap((run) => runsFeeding(run, groundStateRuns, context));
  if (earlier.some(({ calculation }) => calculation?.value.startsWith("vc-"))) return undefined;
  return agreed([...nscf, ...earlier], ({ latticeAngstrom }) =>
    latticeAngstrom?.value.flat().map((x) => Math.round(x * 1e7)),
  );
}

export function placeIn({ input }: { input: { source: Source } }, span: Span, message: string): Related {
  return { source: input.source, span, message };
}
