import { runInput } from "../../src-core/jobs/run.js";
import { hasShared, sharedPath } from "../support/shared-folder.js";
import { medianMs } from "./timing.js";

export const lack = !hasShared && "the reference data in ../shared";

export async function measure() {
  const file = sharedPath("public/mem/Be1010/CONF3.INI");
  const timed = (options) => medianMs(() => runInput({ file, ...options }));
  return [
    {
      name: "Classic fit of Be(10-10), warm, with reading and checking",
      value: await timed({}),
      unit: "ms",
      target: 30,
    },
    { name: "The same with the bare band", value: await timed({ fitBareBand: true }), unit: "ms" },
    { name: "The same by Bryan's method", value: await timed({ overrides: [["METHOD", "3"]] }), unit: "ms" },
  ];
}
