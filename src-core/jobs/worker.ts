// The job process: it takes one call at a time from the editor, which kills it to cancel.
import { convertCalls } from "./convert/calls.js";
import { describeFailure } from "./failure.js";
import { newFit } from "./mem/new-fit.js";
import { previewFile } from "./previews/preview.js";
import { throttled } from "./progress.js";
import { headlineOfInput, runInput, type Run } from "./run.js";
import { inputHashes, saveRun, sha256 } from "./save.js";
import { wannierToolCalls } from "./wannier-tools/calls.js";
import type { WorkerCall, WorkerCalls, WorkerMessage } from "./worker-protocol.js";

const editorProcess = process.ppid;

function send(message: WorkerMessage): void {
  process.send?.(message);
}

const progress = throttled((message, fraction) => {
  // A solver never yields, so this is the only chance to notice that the editor has gone.
  if (process.ppid !== editorProcess) process.exit();
  send({ type: "progress", message, fraction });
});

let lastRun: Run | undefined;

const calls: WorkerCalls = {
  run(request) {
    lastRun = undefined;
    lastRun = runInput(request, progress);
    const { converged, figure, summary, results, dependencies, proposal } = lastRun;
    const inputsHash = sha256(JSON.stringify([inputHashes(lastRun), lastRun.settings]));
    return { converged, figure: figure(), summary, results, dependencies, inputsHash, proposal };
  },
  save(options) {
    if (!lastRun) throw new Error("There is no result to save.");
    return saveRun(lastRun, options).folder;
  },
  headline: headlineOfInput,
  preview: (file) => previewFile(file).figure,
  newFit,
  ...convertCalls,
  ...wannierToolCalls,
};

process.on("message", ({ name, argument }: WorkerCall) => {
  try {
    send({ type: "done", value: (calls[name] as (argument: unknown) => unknown)(argument) });
  } catch (error) {
    send({ type: "failed", failure: describeFailure(error) });
  }
});
