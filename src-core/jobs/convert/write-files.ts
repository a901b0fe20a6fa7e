// Writes the results of a file tool: all or none, never over an input, and over another file only when told to.
import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { piecesOf, type Content } from "../../formats/byte-source.js";
import { systemReason } from "../disk.js";
import { UsageError, type OutputFile } from "../job.js";
import { SaveError } from "../save.js";
import { exists, recoverStagings, Staging } from "../staging.js";

export interface WriteOptions {
  /** Replace files that exist. */
  readonly force?: boolean;
}

/** What a file tool did. */
export interface Written {
  readonly files: readonly string[];
  /** What the user should know to use them. */
  readonly notes: readonly string[];
}

function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((file) => fs.statSync(file, { bigint: true, throwIfNoEntry: false }));
  return a !== undefined && b !== undefined && a.ino === b.ino && a.dev === b.dev;
}

/** Members of a gzip file may follow one another. */
function* gzipped(content: Content): Generator<Uint8Array> {
  for (const piece of piecesOf(content)) yield gzipSync(piece);
}

/** A file's content is asked for only once nothing is in the way. A name that ends in `.gz` is gzipped. */
export function writeFiles(
  folder: string,
  files: readonly OutputFile[],
  inputs: readonly string[],
  { force }: WriteOptions,
): string[] {
  const targets = files.map(({ name }) => path.join(folder, name));
  let staging: Staging | undefined;
  try {
    recoverStagings(folder);
    const present = targets.filter(exists);
    for (const target of present) {
      if (inputs.some((input) => isSameFile(input, target))) throw new UsageError(`${target} is the file being read.`);
      if (fs.statSync(target, { throwIfNoEntry: false })?.isFile() === false)
        throw new UsageError(`${target} is in the way, and is not a file.`);
      if (!force) throw new UsageError(`${target} exists. Use --force to replace it.`);
    }
    staging = new Staging(folder);
    for (const { name, content } of files) staging.add(name, /\.gz$/i.test(name) ? gzipped(content()) : content());
    staging.commit(present.map((target) => path.basename(target)));
    return targets;
  } catch (error) {
    staging?.abandon();
    if (!/^E[A-Z]+$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    throw new SaveError(targets.length === 1 ? targets[0] : folder, systemReason(error));
  }
}

export function writeFile(
  output: string,
  content: () => Content,
  inputs: readonly string[],
  options: WriteOptions,
): string[] {
  return writeFiles(path.dirname(output), [{ name: path.basename(output), content }], inputs, options);
}
