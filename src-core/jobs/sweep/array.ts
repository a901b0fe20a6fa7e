// A sweep on Slurm: an array of the members that are not done, and a job that gathers them afterwards.
import path from "node:path";
import { migdalScript, saveJobScript, type SlurmOptions } from "../cluster/job-script.js";
import { submitScript } from "../cluster/slurm.js";
import { runFlags } from "../cluster/submit.js";
import { UsageError } from "../job.js";
import { Sweep, type SweepRequest } from "./sweep.js";

export interface SweepJobs {
  readonly file: string;
  readonly script: string;
  readonly text: string;
  readonly gatheringScript: string;
  readonly folder: string;
}

/** @param request With `member`, that one alone. */
export function prepareSweepJobs(request: SweepRequest & SlurmOptions & { readonly member?: number }): SweepJobs {
  const { file, over, threads, folder, force, member } = request;
  const sweep = new Sweep(request);
  sweep.check();
  const due = member ? [sweep.member(member)] : sweep.members.filter((own) => sweep.stateOf(own).status !== "done");
  if (due.length === 0) throw new UsageError(`Every member is done already, in ${sweep.folder}.`);
  const flags = [
    ...over.map((axis) => `--over=${axis}`),
    ...runFlags(request),
    ...(folder ? [`--out=${path.resolve(folder)}`] : []),
    ...(force ? ["--force"] : []),
  ];
  const array = migdalScript(
    file,
    { command: "sweep", flags, threads, members: due.map(({ number }) => number) },
    request,
  );
  const gathering = migdalScript(file, { command: "sweep", flags: [...flags, "--gather"] }, request);
  return {
    file,
    script: saveJobScript(array),
    text: array.text,
    gatheringScript: saveJobScript(gathering),
    folder: sweep.folder,
  };
}

export function submitSweepJobs({ file, script, gatheringScript }: SweepJobs): {
  arrayId: string;
  gatheringId: string;
} {
  const arrayId = submitScript(script, file);
  return { arrayId, gatheringId: submitScript(gatheringScript, file, arrayId) };
}
