// Steps that the scripts share. Only Node's own modules are imported, as this runs before anything is installed.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const root = path.resolve(import.meta.dirname, "..");
export const vsixFile = path.join(root, "migdal.vsix");

/** Runs a command in the project's root, and ends this process if it fails. */
export function run(command, ...args) {
  // On Windows npm and code are batch files, which only a shell starts.
  const shell = process.platform === "win32" && command !== process.execPath;
  const { status, error } = spawnSync(shell ? `"${command}"` : command, shell ? args.map((arg) => `"${arg}"`) : args, {
    cwd: root,
    stdio: "inherit",
    shell,
  });
  if (error) console.error(error.message);
  if (status !== 0) process.exit(status ?? 1);
}

export const node = (...args) => run(process.execPath, ...args);

export function installIfNeeded() {
  const changedAt = (file) => fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) run("npm", "ci", "--include=dev");
}

export function findOnPath(...names) {
  const endings = process.platform === "win32" ? [".cmd", ".exe"] : [""];
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names
    .flatMap((name) => folders.flatMap((folder) => endings.map((ending) => path.join(folder, name + ending))))
    .find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
}
