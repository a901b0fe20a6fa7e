// From sending an edit to the built server to receiving its diagnostics.
import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { projectPath } from "../support/files.js";
import { startServer } from "../support/lsp-client.js";
import { medianMs } from "./timing.js";

function denseWin([n1, n2, n3]) {
  const point = (index) =>
    [Math.floor(index / n2 / n3) / n1, (Math.floor(index / n3) % n2) / n2, (index % n3) / n3]
      .map((k) => k.toFixed(8))
      .join(" ");
  const points = Array.from({ length: n1 * n2 * n3 }, (_, index) => point(index)).join("\n");
  const example = fs.readFileSync(projectPath("examples/silicon/si.win"), "utf8");
  return example.replace(/mp_grid.*/s, `mp_grid = ${n1} ${n2} ${n3}\nbegin kpoints\n${points}\nend kpoints\n`);
}

export async function measure() {
  const server = await startServer();
  const uriOf = (name) => pathToFileURL(projectPath("examples", name)).href;
  const keystrokeMs = (uri, text, options) => {
    const lastLine = text.split("\n").length - 1;
    const end = { line: lastLine, character: 0 };
    return medianMs(() => server.change(uri, " ", { start: end, end }), options);
  };
  const rows = [];
  for (const name of ["mgb2/epw.in", "silicon/si.win", "silicon/ZG.in", "arpes/CONF3.INI", "pb/pb.isome.toml"]) {
    const text = fs.readFileSync(projectPath("examples", name), "utf8");
    await server.open(uriOf(name), text);
    rows.push({
      name: `Keystroke to diagnostics, ${name}`,
      value: await keystrokeMs(uriOf(name), text),
      unit: "ms",
      target: 10,
    });
  }
  const faulty = fs.readFileSync(projectPath("examples/mgb2/epw.in"), "utf8").replace(/limag +=.*/, "limag = F");
  await server.change(uriOf("mgb2/epw.in"), faulty);
  rows.push({
    name: "The same with an error, held against every EPW release",
    value: await keystrokeMs(uriOf("mgb2/epw.in"), faulty),
    unit: "ms",
    target: 10,
  });
  for (const [size, target] of [
    [31, 150],
    [67, 1500],
  ]) {
    const [uri, text] = [uriOf(`dense${size}.win`), denseWin([size, size, size])];
    const name = `.win with ${(size ** 3).toLocaleString("en")} k-points`;
    const first = await medianMs(() => server.open(uri, text), { warmUps: 0, runs: 1 });
    rows.push({ name: `${name}, first opening`, value: first, unit: "ms", target });
    rows.push({
      name: `${name}, keystroke`,
      value: await keystrokeMs(uri, text, { warmUps: 1, runs: 5 }),
      unit: "ms",
      target,
    });
  }
  await server.stop();
  return rows;
}
