import type { Job } from "../job.js";

export const electronPhononJobs: readonly Job[] = [];
