import type { Command } from "commander";

export const addWannierCommands: (program: Command) => void = () => undefined;
