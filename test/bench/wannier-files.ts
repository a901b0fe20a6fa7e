// Each reading is the first of a fresh process, through the built library, with the file in the page cache.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { writeMmn } from "../../src-core/formats/wannier/mmn.js";
import { matrixStack } from "../../src-core/numerics/matrix-stack.js";
import { Random } from "../../src-core/numerics/random.js";
import { projectPath, temporaryFolder } from "../support/files.js";
import { median } from "./timing.js";

const reader = `
  const { openData, readMmn } = await import(process.argv[1]);
  const [memoryBefore, cpuBefore] = [process.memoryUsage.rss(), process.cpuUsage()];
  const { matrices } = readMmn(openData(process.argv[2]));
  const { user, system } = process.cpuUsage(cpuBefore);
  const growth = 1024 * process.resourceUsage().maxRSS - memoryBefore;
  console.log(JSON.stringify({ seconds: (user + system) / 1e6, memoryRatio: growth / (16 * matrices.re.length) }));`;

function written(file, pieces) {
  const before = process.cpuUsage();
  const descriptor = fs.openSync(file, "w");
  for (const piece of pieces) fs.writeFileSync(descriptor, piece);
  fs.closeSync(descriptor);
  const { user, system } = process.cpuUsage(before);
  return { file, megabytes: fs.statSync(file).size / 1e6, seconds: (user + system) / 1e6 };
}

function readings({ file, megabytes }) {
  const library = pathToFileURL(projectPath("dist/index.js")).href;
  // Through a shell that forks: a process inherits the peak memory of the one that it was copied from.
  const words = ["-c", '"$@"; :', "sh", process.execPath, "--input-type=module", "-e", reader, library, file];
  const runs = Array.from({ length: 5 }, () => JSON.parse(execFileSync("sh", words, { encoding: "utf8" })));
  return {
    speed: megabytes / median(runs.map(({ seconds }) => seconds)),
    memoryRatio: Math.max(...runs.map(({ memoryRatio }) => memoryRatio)),
  };
}

export async function measure() {
  const [bandCount, kCount, neighbourCount] = [26, 500, 8];
  const random = new Random(1);
  const matrices = matrixStack(kCount * neighbourCount, bandCount, bandCount);
  for (const part of [matrices.re, matrices.im]) part.set(part.map(() => random.bits() / 2 ** 31 - 1));
  const neighbours = new Int32Array(matrices.count).map(() => random.below(kCount));
  const mmn = { comment: "", neighbourCount, neighbours, shifts: new Int32Array(3 * matrices.count), matrices };
  const [text, binary] = ["text", "binary"].map((encoding) =>
    written(path.join(temporaryFolder(), "large.mmn"), writeMmn(mmn, encoding)),
  );
  const { speed, memoryRatio } = readings(text);
  return [
    { name: `read an mmn of ${Math.round(text.megabytes)} MB`, value: speed, unit: "MB/s", target: 150, atLeast: true },
    { name: "its peak memory, over that of its numbers", value: memoryRatio, unit: "×", target: 2 },
    { name: "write it", value: text.megabytes / text.seconds, unit: "MB/s" },
    { name: "read it as binary", value: readings(binary).speed, unit: "MB/s" },
  ];
}
