import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const projectPath = (...parts) => path.resolve(import.meta.dirname, "../..", ...parts);

/** A fresh folder under the one that the test run removes at its end. */
export function temporaryFolder(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(process.env.MIGDAL_TEST_FOLDER ?? os.tmpdir(), "migdal-")));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** The files of a folder by relative path, without earlier results. Copies made from them are writable. */
export function filesOf(folder, prefix = "") {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => !name.includes("migdal-out"));
  const files = names.filter((name) => fs.statSync(path.join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [prefix + name, fs.readFileSync(path.join(folder, name))]));
}

/** The rows of a plain file of numbers, read without the code under test. */
export function numberRows(text) {
  const lines = text.split("\n").filter((line) => /^\s*[-\d]/.test(line));
  return lines.map((line) =>
    line
      .trim()
      .split(/[\s,]+/)
      .map(Number),
  );
}
