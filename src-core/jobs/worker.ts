// The job process: it takes one call at a time from the editor, which kills it to cancel.
import { convertCalls } from "./convert/calls.js";
import { describeFailure } from "./failure.js";
import { newFit } from "./mem/new-fit.js";
import { previewPaths } from "./previews/preview.js";
import { throttled } from "./progress.js";
import { editsOfInput, headlineOfInput, runInput, type Run } from "./run.js";
import { inputHashes, ResultSaver, sha256 } from "./save.js";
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

let last: { run: Run; saver: ResultSaver } | undefined;

const calls: WorkerCalls = {
  run(request) {
    last = undefined;
    const saver = new ResultSaver(request.keeping);
    const run = runInput(request, progress, {
      folderOf: (file) => saver.folderOf(file),
      earlier: (file) => saver.earlier(file),
      keep(part) {
        if (request.keeping) saver.keep(part);
        send({ type: "interim", figure: part.figure() });
      },
    });
    last = { run, saver };
    const { converged, figure, summary, results, dependencies, proposal, isSlow } = run;
    const inputsHash = sha256(JSON.stringify([inputHashes(run), run.settings]));
    return { converged, figure: figure(), summary, results, dependencies, inputsHash, proposal, isSlow };
  },
  save(options) {
    if (!last) throw new Error("There is no result to save.");
    return last.saver.save(last.run, options).folder;
  },
  edits: ({ setting, ...request }) => editsOfInput(request, setting),
  headline: headlineOfInput,
  preview(paths) {
    const { figure, dependencies } = previewPaths(paths);
    return { figure, dependencies };
  },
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
