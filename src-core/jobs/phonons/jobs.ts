import type { Job } from "../job.js";
import { discaJob } from "./disca-job.js";
import { matdynJob } from "./matdyn-job.js";
import { ppDiscaJob } from "./pp-disca-job.js";

export const phononJobs: readonly Job[] = [matdynJob, discaJob, ppDiscaJob];
