// Each product from wannier90.x's own checkpoint, by the built command and by the real program, on one core.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { singleProcess } from "../differential/environment.js";
import { commandFile } from "../support/command.js";
import { temporaryFolder } from "../support/files.js";
import { hasShared } from "../support/shared-folder.js";
import { suiteFiles, withSettings } from "../support/wannier-products.js";
import { medianMs } from "./timing.js";

const hasPrograms = ["wannier90.x", "postw90.x"].every((name) => spawnSync("which", [name]).status === 0);
export const lack = (!hasShared && "the reference data in ../shared") || (!hasPrograms && "wannier90.x and postw90.x");

const kpoint_path =
  "begin kpoint_path\nL .5 .5 .5 G 0 0 0\nG 0 0 0 X .5 0 .5\nX .5 -.5 0 K .375 -.375 0\nK .375 -.375 0 G 0 0 0\nend kpoint_path";
const cases = [
  ["Silicon, 8 bands at 3,800 points", "example03", { bands_plot: true, bands_num_points: 1000, kpoint_path }],
  ["Copper, Fermi surface on 50³", "example04", { fermi_surface_plot: true, fermi_energy: 12.2 }],
  ["Copper, adaptive DOS on 25³", "example04", { dos: true, kmesh: 25 }],
  [
    "GaAs, 4 functions on 4³ cells",
    "example01",
    { wannier_plot: true, wvfn_formatted: true, wannier_plot_supercell: 4 },
  ],
];

export async function measure() {
  const rows = [];
  for (const [name, source, settings] of cases) {
    const files = suiteFiles(source);
    const win = Object.keys(files).find((file) => file.endsWith(".win"));
    const cwd = temporaryFolder(files);
    function run(command, ...args) {
      const { status, stderr } = spawnSync(command, args, { cwd, env: singleProcess });
      if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
    }
    run("wannier90.x", win.slice(0, -4));
    fs.writeFileSync(
      path.join(cwd, win),
      withSettings(files[win], { restart: "plot", bands_plot: false, ...settings }),
    );
    const timed = (...command) => medianMs(() => run(...command), { warmUps: 0, runs: 3 });
    const program = settings.dos ? "postw90.x" : "wannier90.x";
    const theirsMs = await timed(program, win.slice(0, -4));
    const ownMs = await timed(process.execPath, commandFile, "run", win, "--threads", "1", "--force");
    rows.push(
      { name, value: ownMs, unit: "ms" },
      { name: `  ${program} takes`, value: theirsMs / ownMs, unit: "× as long" },
    );
  }
  return rows;
}
