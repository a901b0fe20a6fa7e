// Bundles everything into dist/, so that neither the .vsix nor the npm package has dependencies.
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { node, root } from "./project.js";
import buildKernel from "./build-kernel.js";

process.chdir(root);
fs.rmSync("dist", { recursive: true, force: true });
await buildKernel();

const common = { absWorkingDir: root, bundle: true, minify: true, metafile: true, logLevel: "warning" };
const forNode = { ...common, platform: "node", target: "node20", mainFields: ["module", "main"] };

const separateLanguageClient = {
  name: "separate-language-client",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/language-client\.js$/ }, () => ({ path: "./language-client.cjs", external: true })),
};

// The symmetry library's WebAssembly stays a file of its own, so that only its users pay for reading it.
const moyoBesideBundle = {
  name: "moyo-beside-bundle",
  setup: ({ onLoad }) =>
    onLoad({ filter: /crystal[\\/]moyo-binary\.ts$/ }, () => ({
      contents: `import { readFileSync } from "node:fs";
        import file from "@spglib/moyo-wasm/moyo_wasm_bg.wasm";
        export const moyoBinary = () => readFileSync(new URL(file, import.meta.url));`,
    })),
};

// commander loads it for a feature that Migdal does not use, at a tenth of the time of a short run.
const noSubprocesses = {
  name: "no-subprocesses",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "unused", namespace: "empty" } : undefined,
    );
    onLoad({ filter: /.*/, namespace: "empty" }, () => ({ contents: "" }));
  },
};

const withCore = {
  ...forNode,
  assetNames: "[name]",
  loader: { ".wasm": "file" },
  define: { "process.env.NODE_ENV": '"production"' },
};

const builds = await Promise.all([
  build({
    ...withCore,
    entryPoints: { main: "cli/main.ts", worker: "src-core/jobs/worker.ts", index: "src-core/index.ts" },
    format: "esm",
    splitting: true,
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    plugins: [moyoBesideBundle],
    banner: {
      js: 'import { createRequire as requireFor } from "node:module"; const require = requireFor(import.meta.url);',
    },
  }),
  build({
    ...forNode,
    entryPoints: { migdal: "cli/start.ts" },
    format: "esm",
    outdir: "dist",
    external: ["./main.js"],
  }),
  // One function of ASCII text, which cli/start.ts calls.
  build({
    ...withCore,
    entryPoints: ["cli/run-alone.ts"],
    outfile: "dist/run.cjs",
    format: "iife",
    globalName: "bundle",
    legalComments: "none",
    supported: { "dynamic-import": false },
    plugins: [moyoBesideBundle, noSubprocesses],
    define: { ...withCore.define, "import.meta.url": "bundleAddress" },
    banner: { js: '(function (require, bundleAddress) { "use strict";' },
    footer: { js: "return bundle; })" },
  }),
  build({
    ...forNode,
    entryPoints: ["client/extension.ts", "client/language-client.ts"],
    outdir: "dist",
    outExtension: { ".js": ".cjs" },
    external: ["vscode"],
    // The editor supplies `vscode` to `require` only.
    supported: { "dynamic-import": false },
    plugins: [separateLanguageClient],
    banner: { js: '"use strict"; const bundleStartedAt = performance.now(), bundleStartedCpu = process.cpuUsage();' },
  }),
  build({ ...common, entryPoints: ["client/webview/main.ts", "client/webview/main.css"], outdir: "dist/webview" }),
]);

// esbuild escapes other characters everywhere but in regular expressions.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
fs.writeFileSync("dist/run.cjs", fs.readFileSync("dist/run.cjs", "utf8").replace(/[\x80-\uffff]/g, escaped));
node("scripts/build-code-cache.js");
if (!process.argv.includes("--no-types")) node("node_modules/typescript/bin/tsc", "-p", "tsconfig.library.json");

const bundledPackages = new Set(
  builds.flatMap(({ metafile }) =>
    Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
  ),
);
const notices = [...bundledPackages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)(\.|$)/i.test(file));
  return [
    `${name} ${version} (${license})`,
    ...files.map((file) => fs.readFileSync(path.join(folder, file), "utf8")),
  ].join("\n\n");
});
fs.writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join(`\n${"-".repeat(80)}\n`));
