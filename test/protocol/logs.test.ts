import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { migdal } from "../support/command.js";
import { filesOf, projectPath, temporaryFolder } from "../support/files.js";
import { startServer } from "../support/lsp-client.js";

const files = filesOf(projectPath("test/fixtures/logs/above-tc"));
const [input, log] = [files["epw.in"].toString(), files["epw.out"].toString()];
const marksIn = (diagnostics) => diagnostics.filter(({ code }) => code.startsWith("log/"));
const isMarked = (diagnostics) => marksIn(diagnostics).length > 0;
const temps = { start: { line: 31, character: 2 } };

function calculation(logText) {
  const folder = temporaryFolder({ "epw.in": input, "epw.out": logText });
  const [inputUri, logUri] = ["epw.in", "epw.out"].map((name) => pathToFileURL(path.join(folder, name)).href);
  return { folder, inputUri, logUri };
}

let server;
beforeAll(async () => void (server = await startServer()));
afterAll(async () => expect(await server.stop()).toBe(0));

test("an open log has its error, outline and hover, and marks its closed input until it is closed", async () => {
  const { inputUri, logUri } = calculation(log);
  expect(await server.open(logUri, log)).toMatchObject([
    { severity: 1, code: "log/above-tc", relatedInformation: [{ location: { uri: inputUri, range: temps } }] },
  ]);
  expect(await server.ask("documentSymbol", logUri)).toMatchObject([
    {},
    { children: { length: 2 } },
    { name: "Error" },
  ]);
  const line = log.split("\n").findIndex((text) => text.includes("znormi"));
  expect((await server.ask("hover", logUri, { position: { line, character: 34 } })).contents.value).toContain("Z at");
  expect(await server.diagnostics(inputUri, isMarked)).toMatchObject([{ severity: 2, range: temps }]);
  await server.connection.sendNotification("textDocument/didClose", { textDocument: { uri: logUri } });
  await server.diagnostics(inputUri, (found) => found.length === 0);
});

test("an open input is marked when its run fails, until the line changes or the input is saved", async () => {
  const { folder, inputUri, logUri } = calculation(log.slice(0, 6000));
  expect(marksIn(await server.open(inputUri, input))).toEqual([]);
  fs.writeFileSync(path.join(folder, "epw.out"), log);
  expect(marksIn(await server.diagnostics(inputUri, isMarked))).toMatchObject([
    { severity: 2, code: "log/above-tc", range: temps, relatedInformation: [{ location: { uri: logUri } }] },
  ]);
  expect(marksIn(await server.change(inputUri, input.replace("5 15 40", "5 6")))).toEqual([]);
  expect(marksIn(await server.change(inputUri, input.replace("  muc", "\n  muc")))).toMatchObject([
    { range: { start: { line: 32 } } },
  ]);
  const later = new Date(Date.now() + 10);
  fs.utimesSync(path.join(folder, "epw.in"), later, later);
  await server.diagnostics(inputUri, (found) => !isMarked(found));
});

test("the command fails for the log, and not for its input", () => {
  const { folder } = calculation(log);
  expect(migdal(folder, "check", "epw.out", "--json")).toMatchObject({ status: 1, json: [{ language: "log" }] });
  expect(migdal(folder, "check", "epw.out", "--disable", "log/*").status).toBe(0);
  expect(migdal(folder, "check", ".").status).toBe(0);
});
