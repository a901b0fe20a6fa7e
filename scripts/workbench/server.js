// A real VS Code workbench for a browser, on loopback, with a profile that lasts as long as it runs.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const quietSettings = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.enableExperiments": false,
  "telemetry.telemetryLevel": "off",
  "chat.disableAIFeatures": true,
  "extensions.ignoreRecommendations": true,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "git.enabled": false,
  "json.schemaDownload.enable": false,
  // The browser's default saves every edit at once, unlike the desktop's.
  "files.autoSave": "off",
};

const quietFlags = ["telemetry", "update-check", "getting-started-override", "proxy"].map(
  (name) => `--disable-${name}`,
);

export async function startWorkbench(host, { vsixFile, password, settings = {}, flags = [], asksForTrust = false }) {
  const profile = fs.mkdtempSync(path.join(os.tmpdir(), "migdal-workbench-"));
  fs.mkdirSync(path.join(profile, "data/User"), { recursive: true });
  fs.writeFileSync(path.join(profile, "data/User/settings.json"), JSON.stringify({ ...quietSettings, ...settings }));
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: profile,
    XDG_CONFIG_HOME: profile,
    PASSWORD: password,
    // code-server lets these override its flags.
    HASHED_PASSWORD: undefined,
    CODE_SERVER_HOST: undefined,
    PORT: undefined,
  };
  const base = [
    host.entry,
    "--user-data-dir",
    path.join(profile, "data"),
    "--extensions-dir",
    path.join(profile, "extensions"),
  ];
  if (vsixFile) execFileSync(host.node, [...base, "--install-extension", vsixFile], { env, stdio: "pipe" });
  const access = ["--bind-addr", "127.0.0.1:0", "--auth", "password"];
  const trust = asksForTrust ? [] : ["--disable-workspace-trust"];
  const server = spawn(host.node, [...base, ...access, ...quietFlags, ...trust, ...flags], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const exited = once(server, "exit");
  const authority = await new Promise((resolve, reject) => {
    let output = "";
    server.stdout.on("data", (chunk) => {
      output = `${output}${chunk}`.slice(-4000);
      const [, listening] = /listening on http:\/\/(127\.0\.0\.1:\d+)\//.exec(output) ?? [];
      if (listening) resolve(listening);
    });
    exited.then(() => reject(new Error(`The workbench ended before it listened:\n${output}`)));
  });
  return {
    authority,
    exited,
    url: (folder, payload) =>
      `http://${authority}/?${new URLSearchParams({ folder, ...(payload && { payload: JSON.stringify(payload) }) })}`,
    async stop() {
      if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, "SIGTERM");
      await exited;
      fs.rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
    },
  };
}
