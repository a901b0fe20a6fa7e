#!/usr/bin/env node
// Each command is loaded only when it is called, which keeps start-up short.
import { Command, CommanderError, Option } from "commander";
import { migdalVersion } from "../src-core/jobs/version.js";
import { wannier90Releases } from "../src-core/languages/release.js";
import { assignment, epwOption, jsonOption, notNegative, positive, real, whole } from "./arguments.js";
import { addClusterCommands } from "./commands/cluster.js";
import { addConvertCommand } from "./commands/convert.js";
import { addViewCommands } from "./commands/view.js";
import { addWannierCommands } from "./commands/wannier.js";
import { exitStatus } from "./output.js";

const program = new Command("migdal")
  .description("Checks, solvers and plots for electron-phonon work.")
  .version(migdalVersion)
  .exitOverride();

program
  .command("check")
  .description("report what is wrong with inputs, or with the inputs in folders")
  .argument("<path...>")
  .addOption(epwOption)
  .addOption(
    new Option("--wannier90 <release>", "the Wannier90 release; by default it is inferred").choices(
      wannier90Releases.ids,
    ),
  )
  .option("--disable <codes>", "rules to silence, separated by commas", (codes, earlier: string[] = []) => [
    ...earlier,
    ...codes.split(","),
  ])
  .addOption(jsonOption)
  .action(async (paths, flags) => void (process.exitCode = (await import("./check.js")).check(paths, flags)));

program
  .command("run")
  .description("run an input: CONF3.INI, epw.in, *.win, matdyn.in, ZG.in, disca.in, *.isome.toml or a bare α²F file")
  .argument("<file>")
  .option("--out <dir>", "where the results go; by default migdal-out/<file name> beside the input")
  .option("--set <key=value>", "change a setting for this run; may be repeated", assignment)
  .option("--threads <n>", "the most threads to use", whole)
  .option("--force", "replace files that Migdal did not write")
  .option("--pp", "*.win: only write the nnkp file, as wannier90.x -pp does")
  .option("--fit-bare-band", "CONF3.INI: also fit A1 and A2")
  .option("--write-bare-band", "CONF3.INI: fit A1 and A2, and write them into the file")
  .option("--tc", "CONF3.INI: go on from the fit to Tc; epw.in with laniso: find the anisotropic Tc")
  .option("--mu-star <value>", "the μ* to use instead of the input's", notNegative)
  .option("--measured-tc <K>", "find the μ* that gives this Tc, and run with it", positive)
  .addOption(
    new Option("--converge <over>", "epw.in: repeat the run, and plot λ and Tc").choices([
      "mesh",
      "k-mesh",
      "q-mesh",
      "smearing",
    ]),
  )
  .option("--values <list>", "with --converge: factors on the meshes, or smearings in eV", (list) =>
    list.split(",").map(positive),
  )
  .addOption(epwOption)
  .addOption(jsonOption)
  .action(async (file, flags) => void (process.exitCode = (await import("./run.js")).run(file, flags)));

program
  .command("new-fit")
  .description("make a CONF3.INI from a file of energies and momenta")
  .argument("<dispersion>")
  .requiredOption("--temperature <K>", "the temperature of the measurement", positive)
  .option("--fermi-energy <E>", "EF, in the file's unit; by default 0, or the highest energy", real)
  .option("--fermi-momentum <k>", "KF; by default extrapolated", real)
  .option("--omega-max <meV>", "the highest phonon energy; by default guessed", positive)
  .option("-o, --output <file>", "by default CONF3.INI beside the data")
  .option("--force", "replace the output file")
  .addOption(jsonOption)
  .action(async (file, flags) => void (process.exitCode = (await import("./new-fit.js")).createFit(file, flags)));

addViewCommands(program);
addConvertCommand(program);
addWannierCommands(program);
addClusterCommands(program);

program
  .command("example")
  .description("list the examples, or copy one into a new folder")
  .argument("[name]")
  .argument("[parent]", "where the folder is made", ".")
  .action(
    async (name, parent) =>
      void (process.exitCode = (await import("./example.js")).example(name, parent, import.meta.dirname)),
  );

program
  .command("lsp")
  .description("start the language server, for Neovim, Helix and Emacs")
  .option("--stdio", "talk over standard input and output (the default)")
  .option("--clientProcessId <pid>", "exit when this process does")
  .action(async () => (await import("../server/server.js")).serveStdio());

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? exitStatus.done : exitStatus.usage;
}
