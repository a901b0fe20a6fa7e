import type { Source } from "./source.js";

/**
 * The files around an input, by paths relative to its folder. Whatever is missing or unreadable is `undefined`, which
 * is no evidence of a fault: the file may be on the cluster.
 */
export interface Folder {
  /** The names in a folder, `"."` for the input's own. */
  list(path: string): readonly string[] | undefined;
  exists(path: string): boolean;
  /** The same object for as long as the file is unchanged. Files past the input size limit are `undefined`. */
  read(path: string): Source | undefined;
  /** As `read`, but of a file past the log size limit its two ends. */
  readLog(path: string): Source | undefined;
  /** When the file on disk was last written. */
  modifiedMs(path: string): number | undefined;
  /** The first few kilobytes, for headers of large files. */
  head(path: string): string | undefined;
  /** The first bytes of a binary file, or as many as it has. */
  bytes(path: string, count: number): Uint8Array | undefined;
}

/** For text that has no place on disk. */
export const noFolder: Folder = {
  list: () => undefined,
  exists: () => false,
  read: () => undefined,
  readLog: () => undefined,
  modifiedMs: () => undefined,
  head: () => undefined,
  bytes: () => undefined,
};
