import { prepareSweepJobs, submitSweepJobs } from "../sweep/array.js";
import { planLaunch, type LaunchOptions } from "./launch-plan.js";
import { activeJobs, cancelJob, submitScript } from "./slurm.js";
import { prepareJob } from "./submit.js";

/** What the editor's commands for real programs and Slurm ask of the job process. */
export const clusterCalls = {
  planLaunch: (request: LaunchOptions & { readonly file: string }) => planLaunch(request.file, request),
  prepareJob,
  submitJob: ({ script, file }: { script: string; file: string }) => submitScript(script, file),
  prepareSweepJobs,
  submitSweepJobs,
  activeJobs,
  cancelJob,
};
