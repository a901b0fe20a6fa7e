import { Command, CommanderError } from "commander";
import { migdalVersion } from "../src-core/jobs/version.js";
import { exitStatus } from "./output.js";

export function newProgram(): Command {
  return new Command("migdal")
    .description("Checks, solvers and plots for electron-phonon work.")
    .version(migdalVersion)
    .exitOverride();
}

export async function obey(program: Command, words: readonly string[]): Promise<void> {
  // A reader such as `head` may close the pipe early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });

  try {
    await program.parseAsync(words);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? exitStatus.done : exitStatus.usage;
  }
}
