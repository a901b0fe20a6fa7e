import { epwIsotropicJob } from "./eliashberg/epw-job.js";
import { isomeJob } from "./eliashberg/isome-job.js";
import type { Job } from "./job.js";
import { memJob } from "./mem/job.js";

export const jobs: readonly Job[] = [memJob, epwIsotropicJob, isomeJob];
