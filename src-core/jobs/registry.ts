import type { Job } from "./job.js";
import { memJob } from "./mem/job.js";

export const jobs: readonly Job[] = [memJob];
