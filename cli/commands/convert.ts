import type { Command } from "commander";

export const addConvertCommand: (program: Command) => void = () => undefined;
