import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { migdal } from "../support/command.js";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";

const folder = temporaryFolder(filesOf(projectPath("examples/silicon-wannier")));

test("the silicon example gives wannier90.x's spread and files, and keeps the nnkp of the step before", () => {
  expect(migdal(folder, "run", "silicon.win", "--set", "postproc_setup=true").status).toBe(0);
  const { status, json } = migdal(folder, "run", "silicon.win", "--json");
  expect(status).toBe(0);
  expect(json.results.omegaTotalAng2).toBeCloseTo(14.472838081, 7);
  const written = fs.readdirSync(path.join(folder, "migdal-out/silicon.win"));
  expect(written).toEqual(
    expect.arrayContaining(
      [".nnkp", ".wout", ".chk", "_hr.dat", "_band.dat", "_centres.xyz"].map((ending) => `silicon${ending}`),
    ),
  );
});

test("a run that is out of steps fails, and says so", () => {
  const { status, stdout, stderr } = migdal(folder, "run", "silicon.win", "--set", "num_iter=1");
  expect(status).toBe(1);
  expect(stdout).toContain("NOT CONVERGED");
  expect(stderr).toContain("num_iter = 1");
});
