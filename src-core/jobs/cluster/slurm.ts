// Slurm's commands: sbatch, squeue, scontrol, sacct and scancel.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readRange } from "../../formats/byte-source.js";
import { excerpt } from "../../formats/text.js";
import { openData } from "../data-file.js";
import { systemReason } from "../disk.js";
import { UsageError } from "../job.js";
import { jobNamePrefix, jobsFolder } from "./job-script.js";

export interface JobState {
  /** `12`, or `12_3` for a task of an array. */
  readonly id: string;
  /** Slurm's word, such as PENDING or COMPLETED; UNKNOWN for a job that it has forgotten. */
  readonly state: string;
  readonly name?: string;
  /** Why it waits, or why it failed. */
  readonly reason?: string;
}

class SlurmError extends UsageError {}

const endStates =
  /^(COMPLETED|CANCELLED|FAILED|TIMEOUT|NODE_FAIL|BOOT_FAIL|DEADLINE|OUT_OF_MEMORY|PREEMPTED|REVOKED|UNKNOWN)/;

export const hasEnded = ({ state }: JobState): boolean => endStates.test(state);

function call(command: string, flags: readonly string[], cwd?: string): string {
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const { error, status, stdout, stderr } = spawnSync(command, flags, {
    cwd,
    env,
    encoding: "utf8",
    timeout: 120_000,
    maxBuffer: 2 ** 26,
  });
  if ((error as NodeJS.ErrnoException)?.code === "ENOENT")
    throw new UsageError(
      `${command} is not on the PATH. Jobs are submitted on the cluster itself, for example through Remote-SSH.`,
    );
  if (error || status !== 0)
    throw new SlurmError(`${command} failed: ${error ? systemReason(error) : excerpt(stderr.trim(), 400)}`);
  return stdout;
}

function checkedId(id: string): string {
  if (!/^\d+(_\d+)?$/.test(id)) throw new UsageError(`${excerpt(id)} is not the number of a job.`);
  return id;
}

/** From the input's folder, to which the script's --output refers. Gives the job's id. */
export function submitScript(script: string, inputFile: string, afterId?: string): string {
  const flags = [
    "--parsable",
    ...(afterId ? [`--dependency=afterany:${checkedId(afterId)}`] : []),
    path.resolve(script),
  ];
  const answer = call("sbatch", flags, path.dirname(inputFile));
  const id = /^\d+(?=(;.*)?$)/m.exec(answer)?.[0];
  if (!id) throw new UsageError(`sbatch gave no job id: ${excerpt(answer, 200)}`);
  return id;
}

function queued(flags: readonly string[]): JobState[] {
  const rows = call("squeue", ["--noheader", "--format=%i|%T|%r|%j", ...flags])
    .split("\n")
    .filter(Boolean);
  return rows.map((row) => {
    const [id, state, reason, ...name] = row.trim().split("|");
    return { id, state, name: name.join("|"), reason: reason === "None" ? undefined : reason };
  });
}

/** The user's jobs that Migdal wrote, while they wait or run. An array counts once. */
export function activeJobs(): JobState[] {
  const own = queued([`--user=${os.userInfo().uid}`]).filter(({ name }) => name?.startsWith(jobNamePrefix));
  return [...new Map(own.map((job) => [parseInt(job.id), { ...job, id: `${parseInt(job.id)}` }])).values()];
}

/** One for each task of an array. The controller forgets a job minutes after its end; then the accounts are asked. */
export function jobStates(id: string): JobState[] {
  const attempts = [
    () => queued(["--states=all", "--array", `--jobs=${checkedId(id)}`]),
    () =>
      Array.from(
        call("sacct", ["-nXP", "--format=JobID,State", `--jobs=${id}`]).matchAll(/^(.+)\|(\w+)/gm),
        ([, own, state]) => ({ id: own, state }),
      ),
  ];
  for (const attempt of attempts) {
    try {
      const states = attempt();
      if (states.length > 0) return states;
    } catch (error) {
      if (attempt === attempts[0] && !/Invalid job id/i.test((error as Error).message)) throw error;
    }
  }
  return [{ id, state: "UNKNOWN" }];
}

export function cancelJob(id: string): void {
  call("scancel", [checkedId(id)]);
}

export function statesText(states: readonly JobState[]): string {
  if (states.length === 1) return states[0].state + (states[0].reason ? ` (${states[0].reason})` : "");
  const kinds = [...new Set(states.map(({ state }) => state))].sort();
  return kinds.map((kind) => `${states.filter(({ state }) => state === kind).length} ${kind}`).join(", ");
}

/** Where a job's output may be. scontrol garbles a path that holds a %, so the usual place comes second. */
function outputsOf(id: string): string[] {
  try {
    const details = call("scontrol", ["show", "job", id]);
    const [stated, folder] = ["StdOut", "WorkDir"].map(
      (key) => new RegExp(`^\\s*${key}=(.+)$`, "m").exec(details)?.[1] ?? "",
    );
    return [stated, path.join(folder, jobsFolder, `slurm-${id}.out`)];
  } catch {
    return [];
  }
}

/** A scheduler serves many users, so it is asked ever less often. */
const pauseMs = { first: 500, longest: 15_000, growth: 1.3 };
const maxFailuresInRow = 20;

/** Until the job ends. The output of a single job is passed on as it is written. */
export async function followJob(
  id: string,
  onState: (text: string) => void,
  onOutput: (bytes: Uint8Array) => void,
): Promise<JobState[]> {
  let states = jobStates(id);
  const outputs = states.length === 1 ? outputsOf(id) : [];
  let [told, position, failures] = ["", 0, 0];
  for (let pause = pauseMs.first; ; pause = Math.min(pauseMs.longest, pause * pauseMs.growth)) {
    const output = outputs.find((file) => fs.statSync(file, { throwIfNoEntry: false })?.isFile());
    if (output) {
      const file = openData(output, { maxBytes: Infinity });
      for (let bytes; (bytes = readRange(file, position, 2 ** 20)).length > 0; position += bytes.length)
        onOutput(bytes);
    }
    if (statesText(states) !== told) onState((told = statesText(states)));
    if (states.every(hasEnded)) return states;
    await sleep(pause);
    try {
      [states, failures] = [jobStates(id), 0];
    } catch (error) {
      // A busy controller times out now and then.
      if (!(error instanceof SlurmError) || ++failures > maxFailuresInRow) throw error;
    }
  }
}
