#!/usr/bin/env node
import { Command, Option } from "commander";
import { epwReleases, wannier90Releases } from "../src-core/languages/release.js";

const program = new Command("migdal");
program
  .command("check")
  .argument("<path...>")
  .addOption(new Option("--epw <release>").choices(epwReleases.ids))
  .addOption(new Option("--wannier90 <release>").choices(wannier90Releases.ids))
  .option("--json")
  .action(async (paths, options) => {
    process.exitCode = (await import("./check.js")).check(paths, options);
  });
await program.parseAsync();
