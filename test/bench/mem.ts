// Through the built job process, as the editor calls it: reading, checking, fitting and sending the figure.
import { fork } from "node:child_process";
import { once } from "node:events";
import { projectPath } from "../support/files.js";
import { hasShared, sharedPath } from "../support/shared-folder.js";
import { medianMs } from "./timing.js";

export const lack = !hasShared && "the reference data in ../shared";

export async function measure() {
  const worker = fork(projectPath("dist/worker.js"), { serialization: "advanced", execArgv: [] });
  const file = sharedPath("public/mem/Be1010/CONF3.INI");
  const timed = (options) =>
    medianMs(async () => {
      worker.send({ name: "run", argument: { file, ...options } });
      let message;
      do [message] = await once(worker, "message");
      while (message.type === "progress");
      if (!message.value?.converged) throw new Error("The fit failed.");
    });
  try {
    return [
      { name: "Classic fit of Be(10-10), warm", value: await timed({}), unit: "ms", target: 30 },
      { name: "The same with the bare band", value: await timed({ fitBareBand: true }), unit: "ms" },
      { name: "The same by Bryan's method", value: await timed({ overrides: [["METHOD", "3"]] }), unit: "ms" },
    ];
  } finally {
    worker.kill();
  }
}
