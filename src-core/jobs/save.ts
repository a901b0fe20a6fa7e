// Writes a run's files: whole or not at all, and never over a file that Migdal did not write.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { FileError } from "../formats/file-error.js";
import { openData } from "./data-file.js";
import { systemReason } from "./disk.js";
import { UsageError, type Checkpoints, type JobOptions, type OutputFile, type Override } from "./job.js";
import type { Keeper, Run } from "./run.js";
import { exists, recoverStagings, Staging, staysInside } from "./staging.js";
import { migdalVersion } from "./version.js";

export const resultFileName = "result.json";

export interface ResultRecord {
  readonly formatVersion: 1;
  readonly migdalVersion: string;
  readonly job: string;
  readonly converged: boolean;
  readonly warnings: readonly string[];
  /** The input's file name. */
  readonly input: string;
  /** From the result's folder. */
  readonly inputPath?: string;
  readonly overrides?: readonly Override[];
  readonly options?: JobOptions;
  /** With overrides, of the input's text without them. */
  readonly inputFileHash?: string;
  /** SHA-256 of the text of each file read, by its path from the input's folder. */
  readonly inputHashes: Readonly<Record<string, string>>;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The other files in the result's folder. */
  readonly files: readonly string[];
  /** Of those files, and of any that were kept from earlier steps of the calculation. */
  readonly fileHashes: Readonly<Record<string, string>>;
  readonly results: Readonly<Record<string, unknown>>;
}

export interface SaveOptions {
  readonly folder?: string;
  readonly force?: boolean;
}

export class ForeignFilesError extends UsageError {
  constructor(
    readonly folder: string,
    readonly names: readonly string[],
  ) {
    super(`${folder} holds ${names.join(", ")}, which Migdal did not write or which changed since. Nothing was saved.`);
  }
}

export class SaveError extends FileError {}

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

export function inputHashes({ source, dataFiles }: Run): Record<string, string> {
  return Object.fromEntries(
    [source, ...dataFiles].map((file) => [file.name, "text" in file ? sha256(file.text) : file.sha256()]),
  );
}

function defaultFolder({ file, folder }: Pick<Run, "file" | "folder">): string {
  if (folder && path.isAbsolute(folder)) return folder;
  return path.join(path.dirname(file), folder || path.join("migdal-out", path.basename(file)));
}

export interface SavedRun {
  readonly folder: string;
  readonly record: ResultRecord;
}

export function saveRun(run: Run, options: SaveOptions = {}): SavedRun {
  return new ResultSaver(options).save(run);
}

/** Saves one run, and on the way the parts of it that are finished. */
export class ResultSaver implements Keeper {
  private readonly written = new WeakMap<OutputFile, string>();
  /** The hash of each file that was written or checked, while its size and time stay the same. */
  private readonly known = new Map<string, { stamp: string; hash: string }>();

  constructor(private readonly options: SaveOptions = {}) {}

  folderOf(file: string): string {
    return this.options.folder ?? defaultFolder({ file });
  }

  earlier(file: string): ReturnType<Checkpoints["earlier"]> {
    const folder = this.folderOf(file);
    const record = saving(folder, () => readRecord(folder));
    return (
      record && {
        ...record,
        file: (name) => (this.isIntact(folder, name, record) ? openData(path.join(folder, name)) : undefined),
      }
    );
  }

  keep(run: Run): void {
    const warning = "This run has not finished. Run it again to go on from what is here.";
    this.save({ ...run, converged: false, warnings: [warning, ...run.warnings] });
  }

  save(run: Run, { folder = defaultFolder(run), force }: SaveOptions = this.options): SavedRun {
    const files = new Map(run.files.map((file) => [file.name, file]));
    const dependencies = new Set(run.dependencies);
    const isRead = (name: string): boolean => dependencies.has(path.resolve(folder, name));
    const own = saving(folder, () => this.ownFiles(folder));
    const present = [...files.keys(), resultFileName].filter((name) => exists(path.join(folder, name)));
    const inputs = present.filter(isRead);
    if (inputs.length > 0)
      throw new UsageError(
        `The results would replace ${inputs.join(", ")}, which this run reads. Choose another prefix or folder.`,
      );
    const foreign = present.filter((name) => !own.has(name));
    if (foreign.length > 0 && !force) throw new ForeignFilesError(folder, foreign);
    const blocking = foreign.find((name) => fs.lstatSync(path.join(folder, name)).isDirectory());
    if (blocking) throw new SaveError(folder, `the results cannot be saved: ${blocking} is a folder`);

    const kept = new Set(
      run.files.filter((file) => own.has(file.name) && this.written.has(file)).map(({ name }) => name),
    );
    const earlier = new Map(
      [...own].filter(([name]) => name !== resultFileName && !files.has(name) && run.keepsEarlier?.(name)),
    );
    // result.json leaves first and arrives last, so a folder that has one is whole.
    const outgoing = [...new Set([...own.keys(), ...present])]
      .filter((name) => !isRead(name) && !kept.has(name) && !earlier.has(name))
      .sort((a, b) => Number(b === resultFileName) - Number(a === resultFileName));
    const staging = saving(folder, () => new Staging(folder));
    try {
      return saving(folder, () => {
        const hashes = [...files].map(([name, file]): [string, string] => [
          name,
          (kept.has(name) && this.written.get(file)) || staging.add(name, file.content()),
        ]);
        const record = recordOf(run, folder, Object.fromEntries([...hashes, ...earlier]));
        staging.add(resultFileName, `${JSON.stringify(record, null, 2)}\n`);
        staging.commit(outgoing);
        for (const [name, file] of files) {
          const [placed, hash] = [path.join(folder, name), record.fileHashes[name]];
          this.written.set(file, hash);
          this.known.set(placed, { stamp: stampOf(placed), hash });
        }
        return { folder, record };
      });
    } catch (error) {
      staging.abandon();
      throw error;
    }
  }

  /** The files of the folder's last result that are still as Migdal wrote them, with their hashes. */
  private ownFiles(folder: string): Map<string, string> {
    const record = readRecord(folder);
    if (!record) return new Map();
    const intact = Object.entries(record.fileHashes).filter(([name]) => this.isIntact(folder, name, record));
    return new Map([[resultFileName, ""], ...intact]);
  }

  private isIntact(folder: string, name: string, { fileHashes }: ResultRecord): boolean {
    const file = path.join(folder, name);
    if (!Object.hasOwn(fileHashes, name) || !staysInside(name)) return false;
    try {
      const stamp = stampOf(file);
      if (this.known.get(file)?.stamp !== stamp)
        this.known.set(file, { stamp, hash: openData(file, { maxBytes: Infinity }).sha256() });
      return this.known.get(file)?.hash === fileHashes[name];
    } catch {
      return false;
    }
  }
}

function stampOf(file: string): string {
  const { size, mtimeMs } = fs.statSync(file);
  return `${size} ${mtimeMs}`;
}

/** Turns the system's errors into the user's terms. */
function saving<Value>(folder: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    if (!/^E[A-Z]+$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    throw new SaveError(folder, `the results cannot be saved: ${systemReason(error)}. What was there is unchanged`);
  }
}

function recordOf(run: Run, folder: string, fileHashes: Record<string, string>): ResultRecord {
  const { overrides, options = {}, fileText = "" } = run.asked ?? {};
  return {
    formatVersion: 1,
    migdalVersion,
    job: run.job,
    converged: run.converged,
    warnings: run.warnings,
    input: run.source.name,
    inputPath: path.relative(folder, run.file).replaceAll(path.sep, "/"),
    ...(overrides?.length && { overrides, inputFileHash: sha256(fileText) }),
    ...(Object.keys(options).length > 0 && { options }),
    inputHashes: inputHashes(run),
    settings: run.settings,
    files: [...new Set(run.files.map(({ name }) => name))],
    fileHashes,
    results: run.results,
  };
}

/** Undefined where the folder has no result.json of Migdal's. */
function readRecord(folder: string): ResultRecord | undefined {
  recoverStagings(folder);
  try {
    const record = JSON.parse(fs.readFileSync(path.join(folder, resultFileName), "utf8")) as ResultRecord;
    return record.fileHashes && typeof record.fileHashes === "object" ? record : undefined;
  } catch {
    return undefined;
  }
}
