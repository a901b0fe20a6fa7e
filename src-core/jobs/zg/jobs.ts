import type { Job } from "../job.js";

export const zgJobs: readonly Job[] = [];
