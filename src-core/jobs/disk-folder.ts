import fs from "node:fs";
import path from "node:path";
import { decodeText } from "../formats/text.js";
import type { Folder } from "../languages/folder.js";
import { maxInputBytes } from "../languages/limits.js";
import { Source } from "../languages/source.js";
import { readHead, readSource } from "./disk.js";

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Changes whenever the file or folder does. */
export function stampOf(file: string): string | undefined {
  const stats = orUndefined(() => fs.statSync(file, { throwIfNoEntry: false }));
  return stats && `${stats.ino}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** The neighbours of one input on disk. It keeps what it has read until that changes. */
export class DiskFolder implements Folder {
  /** The absolute paths that were asked for, found or not: what the last check depends on. */
  readonly consulted = new Set<string>();
  private readonly sources = new Map<string, { stamp: string; source: Source | undefined }>();

  /** @param unsavedText The editor's text of a file, which goes before the disk's. */
  constructor(
    private readonly directory: string,
    private readonly unsavedText: (file: string) => string | undefined = () => undefined,
  ) {}

  list(name: string): readonly string[] | undefined {
    return orUndefined(() => fs.readdirSync(this.resolve(name)).sort());
  }

  exists(name: string): boolean {
    return fs.existsSync(this.resolve(name));
  }

  read(name: string): Source | undefined {
    const file = this.resolve(name);
    const unsaved = this.unsavedText(file);
    const stamp = unsaved ?? stampOf(file);
    if (stamp === undefined) return undefined;
    const known = this.sources.get(name);
    if (known?.stamp === stamp) return known.source;
    const source =
      unsaved === undefined ? orUndefined(() => readSource(file, maxInputBytes, name)) : new Source(name, unsaved);
    this.sources.set(name, { stamp, source });
    return source;
  }

  head(name: string): string | undefined {
    const file = this.resolve(name);
    return this.unsavedText(file)?.slice(0, 8192) ?? orUndefined(() => decodeText(readHead(file)).text);
  }

  private resolve(name: string): string {
    const file = path.resolve(this.directory, name);
    this.consulted.add(file);
    return file;
  }
}
