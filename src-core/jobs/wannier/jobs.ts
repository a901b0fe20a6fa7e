import type { Job } from "../job.js";

export const wannierJobs: readonly Job[] = [];
