import fs from "node:fs";
import path from "node:path";

const sharedFolder = path.resolve(import.meta.dirname, "../../../shared");

export const hasShared = fs.existsSync(sharedFolder);

export const sharedPath = (...parts) => path.join(sharedFolder, ...parts);
