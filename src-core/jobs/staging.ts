// Replaces files in a folder as one step. They are written aside, then moved in by renames, which are undone on a
// failure and completed after a kill.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { piecesOf, type Content } from "../formats/byte-source.js";

interface Plan {
  readonly outgoing: readonly string[];
  readonly incoming: readonly string[];
}

type Move = readonly [from: string, to: string];

const planName = "plan.json";

function stagingPrefix(): string {
  return `.migdal-${createHash("sha256").update(os.hostname()).digest("hex").slice(0, 6)}-`;
}

export function exists(file: string): boolean {
  try {
    fs.lstatSync(file);
    return true;
  } catch {
    return false;
  }
}

/** Throws the system's error where a folder could not be made or written in. */
export function requireWritable(folder: string): void {
  const place = path.resolve(folder);
  if (exists(place) || place === path.dirname(place)) fs.accessSync(place, fs.constants.W_OK);
  else requireWritable(path.dirname(place));
}

/** Gives the first folder that was made. Node's own call reports a read-only file system as a missing folder. */
export function makeFolder(folder: string): string | undefined {
  requireWritable(folder);
  return fs.mkdirSync(folder, { recursive: true });
}

export function staysInside(name: string): boolean {
  return !name.split(/[/\\]/).includes("..");
}

function staged(staging: string, age: "old" | "new", name: string): string {
  return path.join(staging, `${age}-${name.replaceAll("/", "%")}`);
}

function movesOf(staging: string, { outgoing, incoming }: Plan): Move[] {
  const placed = (name: string): string => path.join(path.dirname(staging), name);
  return [
    ...outgoing.map((name): Move => [placed(name), staged(staging, "old", name)]),
    ...incoming.map((name): Move => [staged(staging, "new", name), placed(name)]),
  ];
}

function move([from, to]: Move): void {
  fs.mkdirSync(path.dirname(to), { recursive: true });
  fs.renameSync(from, to);
}

export class Staging {
  private readonly created: string | undefined;
  private readonly staging: string;
  private readonly incoming: string[] = [];

  constructor(private readonly folder: string) {
    this.created = makeFolder(folder);
    this.staging = fs.mkdtempSync(path.join(folder, `${stagingPrefix()}${process.pid}-`));
  }

  /** Gives the content's SHA-256. */
  add(name: string, content: Content): string {
    const hash = createHash("sha256");
    const descriptor = fs.openSync(staged(this.staging, "new", name), "w");
    try {
      for (const piece of piecesOf(content)) {
        fs.writeFileSync(descriptor, piece);
        hash.update(piece);
      }
    } finally {
      fs.closeSync(descriptor);
    }
    this.incoming.push(name);
    return hash.digest("hex");
  }

  /** Removes `outgoing`, then brings in what was added, each in order. */
  commit(outgoing: readonly string[]): void {
    const plan = { outgoing, incoming: this.incoming };
    fs.writeFileSync(path.join(this.staging, planName), JSON.stringify(plan));
    const done: Move[] = [];
    try {
      for (const step of movesOf(this.staging, plan)) {
        move(step);
        done.push(step);
      }
    } catch (error) {
      for (const [from, to] of done.reverse()) fs.renameSync(to, from);
      throw error;
    }
    remove(this.staging);
  }

  abandon(): void {
    remove(this.staging);
    if (this.created) fs.rmSync(this.folder, { recursive: true, force: true });
  }
}

/** The plan goes first: with half the files gone it would be replayed wrongly. */
function remove(staging: string): void {
  fs.rmSync(path.join(staging, planName), { force: true });
  fs.rmSync(staging, { recursive: true, force: true });
}

function hasEnded(processId: number): boolean {
  try {
    return !process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

function readPlan(staging: string): Plan | undefined {
  try {
    const plan = JSON.parse(fs.readFileSync(path.join(staging, planName), "utf8")) as Plan;
    return [...plan.outgoing, ...plan.incoming].every(staysInside) ? plan : undefined;
  } catch {
    return undefined;
  }
}

/** Clears up after processes of this machine that were killed in a save. One that had begun its moves is completed. */
export function recoverStagings(folder: string): void {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return;
  const prefix = stagingPrefix();
  for (const name of fs.readdirSync(folder)) {
    if (!name.startsWith(prefix) || !hasEnded(parseInt(name.slice(prefix.length)))) continue;
    const staging = path.join(folder, name);
    const plan = readPlan(staging);
    for (const step of plan ? movesOf(staging, plan) : []) if (exists(step[0]) && !exists(step[1])) move(step);
    remove(staging);
  }
}
