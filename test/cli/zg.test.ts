import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { migdal } from "../support/command.js";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";

const example = filesOf(projectPath("examples/silicon"));

test("a missed error_thresh fails the command, and still writes the seed's best configuration", () => {
  const folder = temporaryFolder(example);
  const settings = ["seed=5", "error_thresh=1d-6", "niters=4"].flatMap((setting) => ["--set", setting]);
  const { status, json } = migdal(folder, "run", "ZG.in", "--json", ...settings);
  expect([status, json.job, json.converged, json.results.seed]).toEqual([1, "zg", false, 5]);
  const text = fs.readFileSync(path.join(folder, "migdal-out/ZG.in/ZG-configuration_300.00K.dat"), "utf8");
  expect(text.match(/Si/g).length).toBe(128);
});

test("a step of A-SDM says how to run pw.x on the folder of --out", () => {
  const folder = temporaryFolder({ ...example, "ZG.in": `${example["ZG.in"]}&A_ZG\n/\n` });
  const settings = ["ASDM=T", "apply_fd=T", "compute_error=F", "dim1=1", "dim2=1"].flatMap((setting) => [
    "--set",
    setting,
  ]);
  const { status, stdout } = migdal(folder, "run", "ZG.in", "--out", "my steps", ...settings);
  expect(status).toBe(0);
  expect(stdout).toContain("for f in 'my steps'/ZG-scf_300.00K_iter_01*.in; do pw.x");
  expect(stdout).toContain("Then run again with apply_fd = .false., read_fd_forces = .true.");
});
