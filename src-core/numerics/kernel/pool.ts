import { createRequire } from "node:module";
import type * as Os from "node:os";
import type * as Threads from "node:worker_threads";
import { MAX_THREADS, type Kernel } from "./kernel.js";

/** Waking a thread pays from about 0.1 ms of work, and starting the threads from about 20 ms. */
const FLOPS_PER_THREAD = 2e6;
const FLOPS_BEFORE_START = 3e8;

/** Indices of 32-bit words in the first page of the memory, after those of the kernel. */
const FAILED = 256;
const FIRST_SIGNAL = 257;

/** Given as text, a worker needs no file of its own in any bundle. */
const WORKER_SOURCE = `
  const { module: compiled, memory, scratch, signal, failed, unfinished } = require("node:worker_threads").workerData;
  const { claimTiles } = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
  const words = new Int32Array(memory.buffer, 0, signal + 1);
  for (;;) {
    Atomics.wait(words, signal, 0);
    Atomics.store(words, signal, 0);
    try {
      claimTiles(scratch);
    } catch {
      Atomics.store(words, failed, 1);
      Atomics.sub(words, unfinished, 1);
      Atomics.notify(words, unfinished);
    }
  }`;

let chosenThreads: number | undefined;
let cores: number | undefined;
let workerCount = 0;
let sharableFlops = 0;

/** Loads a module of Node on first use, so that importing the pool takes no time. */
function builtIn<Module>(name: string): Module {
  return createRequire(process.execPath)(name);
}

/** Sets the most threads that a product uses, the caller's included. Undefined stands for all cores. */
export function setThreadCount(count: number | undefined): void {
  if (count !== undefined && !(Number.isInteger(count) && count >= 1)) {
    throw new RangeError(`The number of threads must be a positive integer, not ${count}.`);
  }
  chosenThreads = count;
}

export function threadCount(): number {
  return Math.min(MAX_THREADS, chosenThreads ?? (cores ??= builtIn<typeof Os>("node:os").availableParallelism()));
}

/** How many threads a product of this cost should use. */
export function threadsFor(flops: number): number {
  if (flops < 2 * FLOPS_PER_THREAD) return 1;
  sharableFlops += flops;
  return sharableFlops < FLOPS_BEFORE_START ? 1 : Math.min(threadCount(), Math.floor(flops / FLOPS_PER_THREAD));
}

/** Computes the kernel's product. The caller claims tiles too, so it never waits for a worker to start. */
export function runTiles(kernel: Kernel, tiles: number, threads: number): void {
  if (threads === 1 || tiles === 1) {
    for (let tile = 0; tile < tiles; tile++) kernel.exports.addTile(tile, kernel.scratchAddress(0));
    return;
  }
  const helpers = Math.min(threads, tiles) - 1;
  while (workerCount < helpers) startWorker(kernel, ++workerCount);
  const words = new Int32Array(kernel.values.buffer, 0, FIRST_SIGNAL + MAX_THREADS);
  const unfinished = kernel.exports.UNFINISHED.value / 4;
  Atomics.store(words, unfinished, tiles);
  Atomics.store(words, kernel.exports.UNCLAIMED.value / 4, tiles);
  for (let thread = 1; thread <= helpers; thread++) {
    Atomics.store(words, FIRST_SIGNAL + thread, 1);
    Atomics.notify(words, FIRST_SIGNAL + thread);
  }
  kernel.exports.claimTiles(kernel.scratchAddress(0));
  for (let left; (left = Atomics.load(words, unfinished)) > 0;) Atomics.wait(words, unfinished, left);
  if (Atomics.exchange(words, FAILED, 0)) throw new Error("A worker thread failed in a matrix product.");
}

function startWorker(kernel: Kernel, thread: number): void {
  const workerData = {
    module: kernel.module,
    memory: kernel.memory,
    scratch: kernel.scratchAddress(thread),
    signal: FIRST_SIGNAL + thread,
    failed: FAILED,
    unfinished: kernel.exports.UNFINISHED.value / 4,
  };
  const { Worker } = builtIn<typeof Threads>("node:worker_threads");
  const worker = new Worker(WORKER_SOURCE, { eval: true, workerData, execArgv: [], env: {} });
  // The other threads take the tiles of one that cannot start.
  worker.on("error", (error) => process.emitWarning(`A worker thread did not start: ${error.message}`));
  worker.unref();
}
