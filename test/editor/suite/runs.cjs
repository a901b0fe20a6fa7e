const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const vscode = require("vscode");
const {
  command,
  drawnAfter,
  inWorkspace,
  near,
  numberIn,
  open,
  replace,
  revertAndClose,
  until,
} = require("./helpers.cjs");

describe("runs and plots", () => {
  afterEach(revertAndClose);

  it("runs, draws and saves; then follows an edit without touching the disk", async () => {
    const document = await open("arpes/CONF3.INI");
    let report;
    const figure = await drawnAfter(async () => (report = await command("migdal.run")));
    // The data are simulated with λ = 0.7.
    near(numberIn(figure, "λ"), 0.7, 0.03);
    assert.equal(figure.panels.length, 4);
    const resultFile = path.join(report.folder, "result.json");
    const saved = fs.readFileSync(resultFile, "utf8");
    const refitted = await drawnAfter(() => replace(document, "\n3\n5\n", "\n3.1\n5\n"));
    assert.ok(numberIn(refitted, "λ") > numberIn(figure, "λ") + 0.02);
    assert.equal(fs.readFileSync(resultFile, "utf8"), saved);
    assert.ok(document.isDirty);
  });

  it("runs the unsaved text", async () => {
    await replace(await open("arpes/CONF3.INI"), "\n2\n1000\n100\n", "\n4\n1000\n7\n");
    near((await command("migdal.run")).results.alpha, 7, 1e-9);
  });

  it("runs from the data file, and offers code lenses", async () => {
    await open("arpes/dispersion.txt");
    assert.equal((await command("migdal.run")).converged, true);
    const lenses = await command("vscode.executeCodeLensProvider", vscode.Uri.file(inWorkspace("arpes/CONF3.INI")));
    assert.deepEqual(
      lenses.map((lens) => lens.command.command),
      ["migdal.run", "migdal.fitBareBand", "migdal.tcFromFit"],
    );
  });

  it("makes a working fit from a bare dispersion", async () => {
    fs.mkdirSync(inWorkspace("bare"));
    fs.copyFileSync(inWorkspace("arpes/dispersion.txt"), inWorkspace("bare/band.txt"));
    const figure = await drawnAfter(() => command("migdal.newFit", vscode.Uri.file(inWorkspace("bare/band.txt")), 30));
    near(numberIn(figure, "λ"), 0.7, 0.3);
    assert.ok(fs.existsSync(inWorkspace("bare/CONF3.INI")));
  });

  it("shows Tc in a code lens that follows the typing", async () => {
    const document = await open("pb/epw.in");
    const lensTcK = async () => {
      const lenses = await command("vscode.executeCodeLensProvider", document.uri);
      return parseFloat(/Tc = (\S+)/.exec(lenses.map((lens) => lens.command.title).join())?.[1]);
    };
    near(await until("the lens", lensTcK), 6.66, 0.005);
    await replace(document, "muc        = 0.1", "muc        = 0.2");
    await until("a lower Tc", async () => (await lensTcK()) < 6);
  });

  it("solves an IsoME input, a bare spectrum for a measured Tc, and a fit's Tc", async () => {
    await open("pb/pb.isome.toml");
    assert.equal((await drawnAfter(() => command("migdal.run"))).panels.length, 7);
    const { uri } = await open("pb/pb.a2f");
    near((await command("migdal.muStarForTc", uri, 6)).results.tcK, 6, 0.01);
    await open("arpes/CONF3.INI");
    assert.ok((await command("migdal.tcFromFit")).results.dTcK > 0);
  });

  it("previews a file of any name", async () => {
    fs.copyFileSync(inWorkspace("pb/pb.a2f"), inWorkspace("pb/lead.spectrum"));
    await open("pb/lead.spectrum");
    near(numberIn(await drawnAfter(() => command("migdal.preview")), "λ"), 1.29, 0.001);
  });

  it("previews columns, and again when the file changes", async () => {
    await open("columns.dat");
    const figure = await drawnAfter(() => command("migdal.preview"));
    assert.deepEqual(
      figure.panels[0].series.map(({ label }) => label),
      ["rise", "fall"],
    );
    const reloaded = await drawnAfter(() => fs.appendFileSync(inWorkspace("columns.dat"), "4 7 8\n"));
    assert.deepEqual([...reloaded.panels[0].series[0].y], [1, 10, 100, 7]);
  });
});
