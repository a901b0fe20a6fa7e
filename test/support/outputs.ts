import fs from "node:fs";
import path from "node:path";
import { sharedPath } from "./shared.js";

/** Inputs, notes and expected values, which no program wrote as a result. */
const notOutputs = /\.(in|win|INI|md|json|tsv)$|^(needs\.txt|License|\.gitattributes)$/;

/** Names that differ only in their prefix and numbers are of one kind. */
function kindOf(name) {
  const bare = name.replace(
    /^(?!(?:decay|linewidth|lambda|band|phband|benchmark)\.)[^.]+?(?=\.|_(?:hr|u|u_dis|centres|band|tb|wsvec)\.)/,
    (stem) => (/\.(dat|fmt|out|txt)(\.gz)?$/.test(name) && name.startsWith(`${stem}.`) ? stem : ""),
  );
  return bare.replace(/dyn0/, "dynZero").replace(/\d+/g, "N");
}

/** The smallest file of each kind in a folder of the reference data. The logs of different cases are different kinds. */
export function outputKinds(...parts) {
  const root = sharedPath(...parts);
  const smallest = new Map();
  for (const name of fs.readdirSync(root, { recursive: true }).sort()) {
    const [file, base] = [path.join(root, name), path.basename(name)];
    const stats = fs.statSync(file);
    if (!stats.isFile() || stats.size === 0 || notOutputs.test(base)) continue;
    const kind = /^(epw\.out|expected\.txt|benchmark)/.test(base) ? name : kindOf(base);
    if (stats.size < (smallest.get(kind)?.size ?? Infinity)) smallest.set(kind, { file, size: stats.size });
  }
  return [...smallest.values()].map(({ file }) => file);
}

/** Whether anything is drawn: a finite point, a cell of a map or a scene. */
export function hasPicture({ panels, scene }) {
  const hasPoint = ({ x, y }) => y.some((value, index) => Number.isFinite(value + x[index]));
  return Boolean(scene) || panels.some(({ series, map }) => series.some(hasPoint) || map?.values.some(Number.isFinite));
}
