import fs from "node:fs";
import { hasShared, sharedPath } from "./shared-folder.js";
import { describeUnless } from "./skip.js";

export { hasShared, sharedPath };

/** A suite that reads the reference data in place. */
export const describeWithShared = (title, body) =>
  describeUnless(!hasShared && "the reference data in ../shared", title, body);

/** The rows of a tab-separated manifest, keyed by its header. */
export function readManifest(...parts) {
  const [header, ...rows] = fs
    .readFileSync(sharedPath(...parts), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}
