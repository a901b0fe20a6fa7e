import fs from "node:fs";
import path from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { Source } from "../../src-core/languages/source.js";
import { ForeignFilesError, ResultSaver, saveRun } from "../../src-core/jobs/save.js";
import { filesOf, temporaryFolder } from "../support/files.js";

const runWith = (files, dependencies = []) => ({
  job: "test",
  file: "input",
  source: new Source("input", "text"),
  dataFiles: [],
  dependencies,
  files: Object.entries(files).map(([name, text]) => ({ name, content: () => text })),
});
const contents = (folder) =>
  Object.fromEntries(Object.entries(filesOf(folder)).map(([name, bytes]) => [name, `${bytes}`]));

afterEach(() => vi.restoreAllMocks());

test("a result replaces the last one, and keeps the user's files", () => {
  const folder = temporaryFolder({ "notes.txt": "mine" });
  saveRun(runWith({ a: "1", b: "1" }), { folder });
  saveRun(runWith({ a: "2" }), { folder });
  expect(contents(folder)).toEqual({
    "notes.txt": "mine",
    a: "2",
    "result.json": expect.stringContaining('"formatVersion": 1'),
  });
});

test.each([
  ["someone else's", (folder) => fs.writeFileSync(path.join(folder, "result.json"), "{}")],
  ["edited since", (folder) => fs.appendFileSync(path.join(folder, "a"), "!")],
])("a file that is %s is replaced only by force", (_, change) => {
  const folder = temporaryFolder();
  saveRun(runWith({ a: "1" }), { folder });
  change(folder);
  const before = contents(folder);
  expect(() => saveRun(runWith({ a: "2" }), { folder })).toThrow(ForeignFilesError);
  expect(contents(folder)).toEqual(before);
  saveRun(runWith({ a: "2" }), { folder, force: true });
  expect(contents(folder).a).toBe("2");
});

test("not even force replaces what the run has read", () => {
  const folder = temporaryFolder({ a: "data" });
  expect(() => saveRun(runWith({ a: "1" }, [path.join(folder, "a")]), { folder, force: true })).toThrow(
    /which this run reads/,
  );
});

test.each([
  ["writeFileSync", 2],
  ["renameSync", 2],
  ["renameSync", 5],
])("a full disk at %s number %i leaves the last result whole", (call, failing) => {
  const folder = temporaryFolder();
  saveRun(runWith({ a: "1", b: "1" }), { folder });
  const before = contents(folder);
  const real = fs[call];
  let count = 0;
  vi.spyOn(fs, call).mockImplementation((...args) => {
    if (++count === failing) throw Object.assign(new Error("ENOSPC"), { code: "ENOSPC" });
    return real(...args);
  });
  expect(() => saveRun(runWith({ a: "2", b: "2" }), { folder })).toThrow(/the disk is full/);
  expect(contents(folder)).toEqual(before);
  expect(fs.readdirSync(folder)).toHaveLength(3);
});

test("content that comes in pieces is joined, and hashed as a whole", () => {
  const folder = temporaryFolder();
  const { record } = saveRun(runWith({ a: ["a", new Uint8Array([98]), "c"] }), { folder });
  expect(contents(folder).a).toBe("abc");
  expect(record.fileHashes.a).toBe("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"); // FIPS 180-2
});

test("a finished part is written once, is marked as unfinished, and is offered to the next run while it is intact", () => {
  const folder = temporaryFolder();
  const first = { name: "a", content: vi.fn(() => "1") };
  const second = { name: "b", content: () => "2" };
  const run = (...files) => ({ ...runWith({}), converged: true, warnings: [], files });
  const saver = new ResultSaver({ folder });
  saver.keep(run(first));
  saver.keep(run(first, second));
  expect(first.content).toHaveBeenCalledTimes(1);
  fs.appendFileSync(path.join(folder, "b"), "!");
  const earlier = new ResultSaver({ folder }).earlier("input");
  expect(earlier).toMatchObject({ converged: false, warnings: [expect.stringContaining("not finished")] });
  expect([earlier.file("a")?.size, earlier.file("b"), earlier.file("c")]).toEqual([1, undefined, undefined]);
});

test.each([0, 1, 2, 3, 4, 5])("a save that is killed after %i moves is completed by the next reader", (moves) => {
  const folder = temporaryFolder();
  saveRun(runWith({ a: "1", b: "1" }), { folder });
  const snapshot = temporaryFolder();
  const rename = fs.renameSync;
  let count = 0;
  vi.spyOn(fs, "renameSync").mockImplementation((...args) => {
    if (count++ === moves) fs.cpSync(folder, snapshot, { recursive: true });
    rename(...args);
  });
  saveRun(runWith({ a: "2", c: "2" }), { folder });
  vi.spyOn(process, "kill").mockImplementation(() => {
    throw Object.assign(new Error(), { code: "ESRCH" });
  });
  expect(new ResultSaver({ folder: snapshot }).earlier("input").file("c")).toBeDefined();
  expect(contents(snapshot)).toEqual(contents(folder));
});
