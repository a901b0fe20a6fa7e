// A result.json that is read again, and whether its inputs are still the same.
import fs from "node:fs";
import path from "node:path";
import { readRange } from "../../formats/byte-source.js";
import { FileError, orFileError } from "../../formats/file-error.js";
import { maxTableBytes } from "../../formats/table.js";
import { decodeText } from "../../formats/text.js";
import { openData } from "../data-file.js";
import { stampOf } from "../disk-folder.js";
import { readSource } from "../disk.js";
import { resultFileName, sha256, type ResultRecord } from "../save.js";

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

export function readResult(file: string): ResultRecord {
  const { text } = readSource(file, maxTableBytes);
  let record: ResultRecord | undefined;
  try {
    record = JSON.parse(text);
  } catch (error) {
    throw new FileError(file, `this is not JSON: ${(error as Error).message}`);
  }
  if (record && record.formatVersion > 1)
    throw new FileError(file, `it is from a newer Migdal (format ${record.formatVersion})`);
  const lists = [record?.files, record?.warnings];
  const isSound =
    record?.formatVersion === 1 &&
    typeof record.input === "string" &&
    [record.results, record.settings, record.inputHashes].every(isObject) &&
    lists.every((list) => Array.isArray(list) && list.every((entry) => typeof entry === "string"));
  if (!isSound) throw new FileError(file, "this is not a result of Migdal's");
  return record!;
}

export function storedResultIn(folder: string): ResultRecord | undefined {
  const record = orFileError(() => readResult(path.join(folder, resultFileName)));
  return record instanceof FileError ? undefined : record;
}

/** A result that does not say where its input is lies in `migdal-out/<input>/`. */
export function inputOfResult(folder: string, { input, inputPath }: ResultRecord): string {
  return path.resolve(folder, typeof inputPath === "string" ? inputPath : `../../${input}`);
}

const hashes = new Map<string, { stamp?: string; ofBytes: string; ofText?: string }>();

/** A text input is hashed as decoded, and a data file as bytes. */
function hasHash(file: string, hash: string): boolean {
  const stamp = stampOf(file);
  if (stamp === undefined || hashes.get(file)?.stamp !== stamp)
    hashes.set(file, { stamp, ofBytes: openData(file).sha256() });
  const known = hashes.get(file)!;
  if (known.ofBytes === hash) return true;
  const data = openData(file);
  return data.size <= maxTableBytes && (known.ofText ??= sha256(decodeText(readRange(data)).text)) === hash;
}

export interface InputChange {
  /** From the input's folder. */
  readonly name: string;
  readonly isGone: boolean;
}

export function changedInputs({ input, inputHashes, inputFileHash }: ResultRecord, inputFile: string): InputChange[] {
  return Object.entries(inputHashes).flatMap(([name, hash]) => {
    const file = name === input ? inputFile : path.resolve(path.dirname(inputFile), name);
    const isSame = orFileError(() => hasHash(file, (name === input && inputFileHash) || hash));
    return isSame === true ? [] : [{ name, isGone: !fs.existsSync(file) }];
  });
}

export function changesText(changes: readonly InputChange[]): string {
  const listed = changes.slice(0, 4).map(({ name, isGone }) => `${name} ${isGone ? "is not there" : "has changed"}`);
  return listed.join(", ") + (changes.length > 4 ? `, and ${changes.length - 4} more` : "");
}
