const assert = require("node:assert/strict");
const fs = require("node:fs");
const vscode = require("vscode");
const { command, drawnAfter, inWorkspace, near, numberIn, open, revertAndClose } = require("./helpers.cjs");

const uriOf = (name) => vscode.Uri.file(inWorkspace(name));

describe("outputs and tools", () => {
  afterEach(revertAndClose);

  it("opens our own names as plots and shared ones as text, with the text one command away", async () => {
    const tabInput = () => vscode.window.tabGroups.activeTabGroup.activeTab.input;
    near(numberIn(await drawnAfter(() => command("vscode.open", uriOf("pb/pb.a2f"))), "λ"), 1.29, 0.001);
    await command("migdal.showText");
    assert.ok(tabInput() instanceof vscode.TabInputText);
    await command("vscode.open", uriOf("columns.dat"));
    assert.ok(tabInput() instanceof vscode.TabInputText);
  });

  it("overlays files, and draws a folder of temperatures", async () => {
    const { folder } = await command("migdal.run", uriOf("pb/epw.in"));
    await command("workbench.action.closeAllEditors");
    const files = ["001.00", "005.50"].map((temperature) => vscode.Uri.file(`${folder}/pb.imag_iso_${temperature}`));
    assert.equal((await drawnAfter(() => command("migdal.preview", files[0], files))).panels[0].series.length, 2);
    const { panels } = await drawnAfter(() => command("migdal.previewFolder", files[0]));
    assert.deepEqual([...panels[0].series[0].x], [1, 3.5, 5.5]);
  });

  it("sweeps μ*", async () => {
    const { results } = await command("migdal.sweep", uriOf("pb/pb.isome.toml"), ["muc_AD=0.1,0.15"]);
    const [weak, strong] = results.members.map((member) => member.results.tcK);
    assert.ok(weak > strong && strong > 0);
  });

  it("converts a file, writes an nnkp beside its input, and inserts a k-path", async () => {
    await command("migdal.convert", uriOf("silicon-wannier/silicon.eig"), inWorkspace("silicon.eig.bin"));
    assert.ok(fs.readFileSync(inWorkspace("silicon.eig.bin")).includes(0));
    const document = await open("silicon/si.win");
    await command("migdal.writeNnkp", document.uri);
    assert.match(fs.readFileSync(inWorkspace("silicon/si.nnkp"), "utf8"), /begin nnkpts/);
    assert.ok((await drawnAfter(() => command("migdal.insertKPath", document.uri))).scene);
    assert.match(document.getText(), /begin kpoint_path[^]*\bW\b[^]*end kpoint_path/);
  });

  it("shows the centres of a run, and keeps chosen bands", async () => {
    const input = uriOf("silicon-wannier/silicon.win");
    await command("migdal.run", input);
    await command("workbench.action.closeAllEditors");
    assert.equal((await drawnAfter(() => command("migdal.showCentres", input))).tables[0].rows.length, 8);
    const written = await command("migdal.truncateBands", uriOf("silicon-wannier/silicon.eig"), "1-4");
    assert.equal(fs.readFileSync(written[0], "utf8").trim().split("\n").length, 4 * 64);
  });

  it("finds the anisotropic Tc, and converges λ", async () => {
    assert.ok((await command("migdal.anisotropicTc", uriOf("mgb2-gaps/epw.in"))).results.tcK > 35);
    const { results } = await command("migdal.converge", uriOf("pb-restart/epw.in"), {
      over: "smearing",
      values: [0.1, 0.2],
    });
    assert.equal(results.steps.length, 2);
    assert.notEqual(results.steps[0].lambda, results.steps[1].lambda);
  });
});
