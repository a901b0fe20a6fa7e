// Whole processes on one core, beside the matdyn.x on the PATH.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { findOnPath } from "../../scripts/project.js";
import { singleProcess } from "../differential/environment.js";
import { commandFile } from "../support/command.js";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";
import { hasShared, sharedPath } from "../support/shared-folder.js";
import { medianMs } from "./timing.js";

export const lack =
  (!hasShared && "the reference data in ../shared") ||
  (!(findOnPath("matdyn.x") && findOnPath("taskset")) && "matdyn.x and taskset");

function wallMs(cwd, runs, ...command) {
  const run = () => {
    const { status } = spawnSync("taskset", ["-c", "0", ...command], { cwd, env: singleProcess, stdio: "ignore" });
    if (status !== 0) throw new Error(`${command.join(" ")} failed.`);
  };
  return medianMs(run, { warmUps: 0, runs });
}

const migdalMs = (cwd, input, runs = 3) => wallMs(cwd, runs, process.execPath, commandFile, "run", input);
const shared = (name) => fs.readFileSync(sharedPath("computed", name), "utf8");

const path = "q_in_band_form = .true. /\n5\n0 0 0 5000\n0 0.5 0 5000\n0.5 0.5 0.5 5000\n0 0 0 4999\n0.3 0.4 0 1";
const matdynCases = [
  ["Si, 20,000 q with modes", "zg/fc/si.444.fc", path],
  ["SiC, 20,000 q with modes", "epw-5.3/sic/phonons/sic.fc", path],
  ["MgB₂, 20,000 q, frequencies alone", "epw-5.3/mgb2/phonons/mgb2.fc", `flvec = ' ', ${path}`],
  ["Pb, 20,000 q with modes", "epw-5.3/pb/phonons/pb.fc", path],
  ["Si, DOS on 20×20×20", "zg/fc/si.444.fc", "dos = .true., nk1 = 20, nk2 = 20, nk3 = 20 /"],
];

export async function measure() {
  const rows = [];
  for (const [name, constants, rest] of matdynCases) {
    const folder = temporaryFolder({
      "x.fc": shared(constants),
      "matdyn.in": `&input flfrc = 'x.fc', asr = 'crystal', ${rest}\n`,
    });
    const [theirs, ours] = [
      await wallMs(folder, 1, "matdyn.x", "-in", "matdyn.in"),
      await migdalMs(folder, "matdyn.in"),
    ];
    rows.push(
      { name: `${name}: Migdal`, value: ours, unit: "ms" },
      { name: `${name}: speed-up over matdyn.x`, value: theirs / ours, unit: "×", target: 1, atLeast: true },
    );
  }
  const reference = temporaryFolder({
    "fc/si.444.fc": shared("zg/fc/si.444.fc"),
    "run/disca.in": shared("zg/si-disca-121212-T300/disca.in"),
  });
  const example = temporaryFolder(filesOf(projectPath("examples/silicon")));
  return [
    ...rows,
    {
      name: "si-disca-121212-T300, whole process",
      value: await migdalMs(reference, "run/disca.in", 5),
      unit: "ms",
      target: 600,
    },
    {
      name: "examples/silicon/disca.in (40×40×40), whole process",
      value: await migdalMs(example, "disca.in"),
      unit: "ms",
    },
  ];
}
