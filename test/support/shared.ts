import fs from "node:fs";
import path from "node:path";
import { describe, test } from "vitest";

const sharedFolder = path.resolve(import.meta.dirname, "../../../shared");

export const sharedPath = (...parts) => path.join(sharedFolder, ...parts);

/** A suite that reads the reference data in place. Without that folder it is skipped with a notice, or fails in CI. */
export function describeWithShared(title, body) {
  if (fs.existsSync(sharedFolder)) return describe(title, body);
  return test(title, ({ skip }) => {
    const notice = `"${title}" needs the reference data in ../shared.`;
    if (process.env.CI) throw new Error(notice);
    console.warn(`Skipped: ${notice}`);
    skip(notice);
  });
}

/** The rows of a tab-separated manifest, keyed by its header. */
export function readManifest(...parts) {
  const [header, ...rows] = fs
    .readFileSync(sharedPath(...parts), "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((row) => Object.fromEntries(header.map((name, column) => [name, row[column]])));
}
