// Writes a run's files: whole or not at all, and never over a file that Migdal did not write.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { wholeContent } from "../formats/byte-source.js";
import { FileError } from "../formats/file-error.js";
import { systemReason } from "./disk.js";
import { UsageError } from "./job.js";
import type { Run } from "./run.js";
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
  /** SHA-256 of the text of each file read, by its path from the input's folder. */
  readonly inputHashes: Readonly<Record<string, string>>;
  readonly settings: Readonly<Record<string, unknown>>;
  /** The other files in the result's folder. */
  readonly files: readonly string[];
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

function defaultFolder({ file, folder }: Run): string {
  if (folder && path.isAbsolute(folder)) return folder;
  return path.join(path.dirname(file), folder || path.join("migdal-out", path.basename(file)));
}

export function saveRun(
  run: Run,
  { folder = defaultFolder(run), force }: SaveOptions = {},
): { folder: string; record: ResultRecord } {
  const contents = new Map(run.files.map((file) => [file.name, wholeContent(file.content()) as string | Uint8Array]));
  const record: ResultRecord = {
    formatVersion: 1,
    migdalVersion,
    job: run.job,
    converged: run.converged,
    warnings: run.warnings,
    input: run.source.name,
    inputHashes: inputHashes(run),
    settings: run.settings,
    files: [...contents.keys()],
    fileHashes: Object.fromEntries([...contents].map(([name, content]) => [name, sha256(content)])),
    results: run.results,
  };
  contents.set(resultFileName, `${JSON.stringify(record, null, 2)}\n`);
  const own = ownFiles(folder);
  const present = [...contents.keys()].filter((name) => exists(path.join(folder, name)));
  const inputs = present.filter((name) => run.dependencies.includes(path.resolve(folder, name)));
  if (inputs.length > 0)
    throw new UsageError(
      `The results would replace ${inputs.join(", ")}, which this run reads. Choose another prefix or folder.`,
    );
  const foreign = present.filter((name) => !own.includes(name));
  if (foreign.length > 0 && !force) throw new ForeignFilesError(folder, foreign);
  const stale = own.filter((name) => !run.dependencies.includes(path.resolve(folder, name)));
  try {
    replaceFiles(folder, contents, [...new Set([...stale, ...present])]);
  } catch (error) {
    throw new SaveError(folder, `the results cannot be saved: ${systemReason(error)}. What was there is unchanged`);
  }
  return { folder, record };
}

function exists(file: string): boolean {
  try {
    fs.lstatSync(file);
    return true;
  } catch {
    return false;
  }
}

/** The files of the folder's last result that are still as Migdal wrote them. */
function ownFiles(folder: string): string[] {
  const isIntact = ([name, hash]: [string, string]): boolean => {
    try {
      return !name.split(/[/\\]/).includes("..") && sha256(fs.readFileSync(path.join(folder, name))) === hash;
    } catch {
      return false;
    }
  };
  try {
    const record = JSON.parse(fs.readFileSync(path.join(folder, resultFileName), "utf8")) as ResultRecord;
    return [
      resultFileName,
      ...Object.entries(record.fileHashes)
        .filter(isIntact)
        .map(([name]) => name),
    ];
  } catch {
    return [];
  }
}

/**
 * Everything is written aside first, then moved in by renames, which are undone on failure. result.json leaves first
 * and arrives last, so a folder that has one is whole.
 */
function replaceFiles(
  folder: string,
  contents: ReadonlyMap<string, string | Uint8Array>,
  outgoing: readonly string[],
): void {
  const created = fs.mkdirSync(folder, { recursive: true });
  const moves: [from: string, to: string][] = [];
  const move = (from: string, to: string): void => {
    fs.mkdirSync(path.dirname(to), { recursive: true });
    fs.renameSync(from, to);
    moves.push([from, to]);
  };
  const staging = fs.mkdtempSync(path.join(folder, ".migdal-"));
  const staged = (age: string, name: string): string => path.join(staging, `${age}-${name.replaceAll("/", "%")}`);
  try {
    for (const [name, content] of contents) fs.writeFileSync(staged("new", name), content);
    for (const name of outgoing) {
      if (fs.lstatSync(path.join(folder, name)).isDirectory()) throw new Error(`${name} is a folder`);
      move(path.join(folder, name), staged("old", name));
    }
    for (const name of contents.keys()) move(staged("new", name), path.join(folder, name));
  } catch (error) {
    for (const [from, to] of moves.reverse()) fs.renameSync(to, from);
    fs.rmSync(staging, { recursive: true, force: true });
    if (created) fs.rmSync(folder, { recursive: true });
    throw error;
  }
  fs.rmSync(staging, { recursive: true, force: true });
}
