import path from "node:path";
import type { Figure } from "../../figures/figure.js";
import { readRange } from "../../formats/byte-source.js";
import { UnreadableFileError } from "../../formats/file-error.js";
import { maxTableBytes } from "../../formats/table.js";
import { decodeText } from "../../formats/text.js";
import { findData, openData, type DataFile } from "../data-file.js";
import { megabytes } from "../disk.js";

export interface ViewedFile extends DataFile {
  /** The name without `.gz`, by which the format is recognised. */
  readonly plainName: string;
  /** The first 64 kB. */
  readonly head: Uint8Array;
  readonly headText: string;
  text(): string;
  /** Another file, from this one's folder. The view follows it, or its arrival, too. */
  beside(name: string): ViewedFile | undefined;
  /** The paths of this file and of all that were asked for beside it. */
  readonly dependencies: ReadonlySet<string>;
}

export interface Description {
  /** Its notices are the warnings of `migdal inspect`. */
  readonly figure: Figure;
  readonly results: Readonly<Record<string, unknown>>;
}

/** A kind of file with a reader of its own. */
export interface FileFormat {
  /** The `format` of `migdal inspect --json`. */
  readonly id: string;
  readonly title: string;
  /** From the name and the head alone. */
  matches(file: ViewedFile): boolean;
  describe(file: ViewedFile): Description;
}

export function viewFile(file: string): ViewedFile {
  return viewed(openData(file), new Set([path.resolve(file)]));
}

function viewed(data: DataFile, dependencies: Set<string>): ViewedFile {
  const head = readRange(data, 0, 2 ** 16);
  let text: string | undefined;
  return {
    ...data,
    plainName: path.basename(data.name).replace(/\.gz$/i, ""),
    head,
    headText: decodeText(head).text,
    dependencies,
    text() {
      if (data.size <= maxTableBytes) return (text ??= decodeText(readRange(data)).text);
      const reason = `at ${megabytes(data.size)} it is past the limit of ${megabytes(maxTableBytes)}`;
      throw new UnreadableFileError(data.path, reason);
    },
    beside(name) {
      const found = findData(data.path, name);
      dependencies.add(found?.path ?? path.resolve(path.dirname(data.path), name));
      return found && viewed(found, dependencies);
    },
  };
}
