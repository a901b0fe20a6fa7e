import fs from "node:fs";
import path from "node:path";
import { referencePages } from "./reference.js";

const folder = path.resolve(import.meta.dirname, "../docs/reference");
fs.rmSync(folder, { recursive: true, force: true });
fs.mkdirSync(folder);
for (const [name, text] of referencePages()) fs.writeFileSync(path.join(folder, name), text);
