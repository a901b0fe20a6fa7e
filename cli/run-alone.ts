// The entry of dist/run.cjs. See start.ts.
import { addRunCommand } from "./commands/run.js";
import { newProgram, obey } from "./program.js";

export function main(words: readonly string[]): Promise<void> {
  const program = newProgram();
  addRunCommand(program);
  return obey(program, words);
}
