const assert = require("node:assert/strict");
const fs = require("node:fs");
const vscode = require("vscode");
const { command, inWorkspace, open, replace, revertAndClose, until } = require("./helpers.cjs");

const diagnostic = (document, code) =>
  vscode.languages.getDiagnostics(document.uri).find((found) => found.code === code);
const positionOf = (document, text) => document.positionAt(document.getText().indexOf(text));

async function openAs(name, languageId) {
  const document = await open(name);
  await until(`${name} to be ${languageId}`, () => document.languageId === languageId);
  return document;
}

describe("languages", () => {
  afterEach(revertAndClose);

  it("recognises inputs by content, and leaves other files alone", async () => {
    const others = [await open("names/Makefile.in"), await open("names/setup.ini")];
    await openAs("names/aiida.in", "migdal-epw");
    await openAs("names/lif.epw1.in", "migdal-epw");
    await openAs("names/ZG_333.in", "migdal-zg");
    for (const { languageId } of others) assert.doesNotMatch(languageId, /^migdal/);
    const makefile = await open("names/Makefile.win");
    await until("Makefile.win to be let go", () => !makefile.languageId.startsWith("migdal"));
    await until("its diagnostics to go", () => vscode.languages.getDiagnostics(makefile.uri).length === 0);
  });

  it("reports a fault, and its quick fix clears it", async () => {
    const document = await openAs("names/aiida.in", "migdal-epw");
    await replace(document, "limag      = .true.", "limag      = .false.");
    const { range, severity } = await until("the error", () => diagnostic(document, "epw/lpade-needs-limag"));
    assert.equal(severity, vscode.DiagnosticSeverity.Error);
    const actions = await command("vscode.executeCodeActionProvider", document.uri, range, "quickfix");
    await vscode.workspace.applyEdit(actions[0].edit);
    await until("the error to clear", () => !diagnostic(document, "epw/lpade-needs-limag"));
  });

  it("hovers, completes and toggles comments", async () => {
    const document = await openAs("names/aiida.in", "migdal-epw");
    const place = positionOf(document, "wscut");
    const [hover] = await until("a hover", async () => {
      const hovers = await command("vscode.executeHoverProvider", document.uri, place);
      return hovers.length > 0 && hovers;
    });
    assert.match(hover.contents[0].value, /Unit: eV/);
    const { items } = await command("vscode.executeCompletionItemProvider", document.uri, place, undefined, 1000);
    assert.match(items.find(({ label }) => label === "nsiter").documentation.value, /Type: integer/);
    assert.ok(items.some(({ kind }) => kind === vscode.CompletionItemKind.Snippet));
    vscode.window.activeTextEditor.selection = new vscode.Selection(place, place);
    await command("editor.action.commentLine");
    await until("the comment", () => /^\s*! wscut/.test(document.lineAt(place.line).text));
  });

  it("checks against the release in the settings", async () => {
    const document = await openAs("names/aiida.in", "migdal-epw");
    await replace(document, "  muc ", "  eps_acustic = 1\n  muc ");
    await until("the warning", () => diagnostic(document, "namelist/outdated-keyword"));
    const setVersion = (value) => vscode.workspace.getConfiguration("migdal").update("epw.version", value, false);
    await setVersion("6.0");
    await until("the error", () => diagnostic(document, "namelist/not-in-release"));
    await setVersion(undefined);
  });

  it("names the rows of a CONF3.INI, and checks it again when its data file changes", async () => {
    const document = await openAs("arpes/CONF3.INI", "migdal-conf3");
    const whole = new vscode.Range(0, 0, document.lineCount, 0);
    await until("inlay hints", async () => {
      const hints = await command("vscode.executeInlayHintProvider", document.uri, whole);
      return hints.some(({ label }) => label === "OMEGAM (eV)");
    });
    const dataFile = inWorkspace("arpes/dispersion.txt");
    const data = fs.readFileSync(dataFile, "utf8");
    fs.writeFileSync(dataFile, data.split("\n").slice(0, 40).join("\n"));
    await until("the error", () => diagnostic(document, "conf3/row-count"));
    fs.writeFileSync(dataFile, data);
    await until("the error to clear", () => !diagnostic(document, "conf3/row-count"));
  });
});
