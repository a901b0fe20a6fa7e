// Slurm job scripts. Every name and setting in one is a quoted word or a checked option.
import fs from "node:fs";
import path from "node:path";
import { excerpt } from "../../formats/text.js";
import { systemReason } from "../disk.js";
import { UsageError } from "../job.js";
import { SaveError } from "../save.js";
import { exists, makeFolder } from "../staging.js";
import type { LaunchPlan } from "./launch-plan.js";
import { asOperand, commandText, quoted } from "./words.js";

export interface SlurmOptions {
  /** Such as `--time=2:00:00`. They follow Migdal's own, and so replace them. */
  readonly sbatch?: readonly string[];
  readonly modules?: readonly string[];
  readonly environment?: Readonly<Record<string, string>>;
}

export interface JobScript {
  /** The input, in whose folder the job runs. */
  readonly file: string;
  readonly text: string;
}

export const jobNamePrefix = "migdal-";
export const jobsFolder = "migdal-out/jobs";

function directive(option: string): string {
  const [, name, value] = /^(--[a-z][a-z-]*|-[A-Za-z])(?:[= ]([^\p{Cc}"\\]+))?$/u.exec(option.trim()) ?? [];
  if (!name) throw new UsageError(`${excerpt(option)} is not an option of sbatch such as --time=2:00:00.`);
  const spelt = value && (/[\s#']/.test(value) ? `"${value}"` : value);
  return `#SBATCH ${name}${spelt ? `${name.length > 2 ? "=" : " "}${spelt}` : ""}`;
}

function exported([name, value]: readonly [string, string]): string {
  if (!/^[A-Za-z_]\w*$/.test(name)) throw new UsageError(`${excerpt(name)} is not the name of a variable.`);
  return `export ${name}=${quoted(`${value}`)}`;
}

function script(file: string, own: readonly string[], options: SlurmOptions, body: readonly string[]): JobScript {
  const { sbatch = [], modules = [], environment = {} } = options;
  const name = path.basename(file).replace(/[^\w.+-]/g, "_");
  const isArray = own.some((option) => option.startsWith("--array"));
  const folder = path.resolve(path.dirname(file));
  // Slurm puts the working folder in front of a relative --output, and then reads every % in it as a pattern.
  const outputFolder = folder.includes("%") ? `${folder.replaceAll("%", "%%")}/${jobsFolder}` : jobsFolder;
  const header = [
    `--job-name=${jobNamePrefix}${name}`,
    `--output=${outputFolder}/slurm-${isArray ? "%A_%a" : "%j"}.out`,
    ...own,
    ...sbatch,
  ];
  const lines = [
    "#!/bin/bash",
    ...header.map(directive),
    "",
    "set -eo pipefail",
    `cd ${quoted(folder)}`,
    ...modules.map((module) => `module load ${quoted(module)}`),
    ...Object.entries(environment).map(exported),
    ...body,
  ];
  return { file, text: `${lines.join("\n")}\n` };
}

export function programScript(
  file: string,
  { words, ranks, logName, writesLog }: LaunchPlan,
  options: SlurmOptions,
): JobScript {
  const log = quoted(asOperand(logName));
  // As a bare first word, a name such as `eval` or `time` would be the shell's own.
  const run = `${/\/|\.x$|^(mpirun|mpiexec|srun)$/.test(words[0]) ? "" : "env -- "}${commandText(words)}`;
  const body = writesLog
    ? [run]
    : [`[ ! -e ${log} ] || mv ${log} ${log}.before-"$SLURM_JOB_ID"`, `${run} 2>&1 | tee ${log}`];
  return script(file, [`--ntasks=${ranks}`], options, ['export OMP_NUM_THREADS="${SLURM_CPUS_PER_TASK:-1}"', ...body]);
}

/** The `migdal` that is running: Node, or the editor's own runtime, and the bundle beside this one. */
function migdalCommand(): string {
  const bundle = path.join(path.dirname(fs.realpathSync(process.argv[1])), "migdal.js");
  return `${process.versions.electron ? "ELECTRON_RUN_AS_NODE=1 " : ""}${commandText([process.execPath, bundle])}`;
}

export interface MigdalJob {
  readonly command: "run" | "sweep";
  readonly flags: readonly string[];
  readonly threads?: number;
  /** For a job array, each of whose tasks runs one member of a sweep. */
  readonly members?: readonly number[];
}

/** 1,2,3,7 as 1-3,7 */
function ranges(numbers: readonly number[]): string {
  const isInRun = (index: number, step: number): boolean => numbers[index + step] === numbers[index] + step;
  return numbers
    .map((number, index) => (isInRun(index, -1) ? (isInRun(index, 1) ? "" : `-${number}`) : `,${number}`))
    .join("")
    .slice(1);
}

export function migdalScript(
  file: string,
  { command, flags, threads = 1, members }: MigdalJob,
  options: SlurmOptions,
): JobScript {
  const own = [
    "--nodes=1",
    "--ntasks=1",
    `--cpus-per-task=${threads}`,
    ...(members ? [`--array=${ranges(members)}`] : []),
  ];
  const words = commandText([command, asOperand(path.basename(file)), ...flags]);
  const member = members ? ' --member "$SLURM_ARRAY_TASK_ID" --no-gather' : "";
  return script(file, own, options, [`${migdalCommand()} \\`, `  ${words} --threads "$SLURM_CPUS_PER_TASK"${member}`]);
}

/** Under a name of its own, so that no script that was edited is replaced. Gives its path. */
export function saveJobScript({ file, text }: JobScript): string {
  const folder = path.resolve(path.dirname(file), jobsFolder);
  try {
    makeFolder(folder);
    for (let number = 1; ; number++) {
      const target = path.join(folder, `${path.basename(file)}-${number}.sbatch`);
      if (exists(target) && fs.readFileSync(target, "utf8") !== text) continue;
      fs.writeFileSync(target, text);
      return target;
    }
  } catch (error) {
    throw new SaveError(folder, `the job script cannot be saved: ${systemReason(error)}`);
  }
}
