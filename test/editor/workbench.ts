// Drives the browser workbench in Chromium.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { findOnPath } from "../../scripts/project.js";
import { hostNames, installHost } from "../../scripts/workbench/install.js";
import { startWorkbench } from "../../scripts/workbench/server.js";

const browserPath = process.env.MIGDAL_BROWSER ?? findOnPath("chromium", "chromium-browser", "google-chrome");

export const workbenchLack =
  (process.platform !== "linux" && "Linux, for the browser workbench") ||
  (!browserPath && "Chromium on the PATH or in MIGDAL_BROWSER") ||
  (!["make", "g++", "python3"].every((tool) => findOnPath(tool)) && "make, g++ and python3, to install the workbench");

/** The oldest supported VS Code day to day; in CI a recent one too. */
export const testedHosts = process.env.MIGDAL_HOSTS?.split(",") ?? (process.env.CI ? hostNames : ["floor"]);

const offline = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export async function openWorkbench(hostName, options = {}) {
  const password = randomUUID();
  const server = await startWorkbench(installHost(hostName), { ...options, password });
  let browser;
  const close = async () => {
    await browser?.close();
    await server.stop();
  };
  try {
    browser = await chromium.launch({ executablePath: browserPath, args: offline });
    const context = await browser.newContext({ viewport: { width: 1500, height: 900 }, locale: "en-US" });
    await context.request.post(`http://${server.authority}/login`, { form: { password }, maxRedirects: 0 });
    const page = await context.newPage();
    page.setDefaultTimeout(90_000);
    return { server, page, close, ...gestures(page, hostName) };
  } catch (error) {
    await close();
    throw error;
  }
}

function gestures(page, hostName) {
  async function pick(typed, expected) {
    await page.locator(".quick-input-box input").fill(typed);
    await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: expected }).waitFor();
    await page.keyboard.press("Enter");
  }
  /** A focused webview takes keys for itself. */
  async function quickInput() {
    await page.locator(".part.statusbar").click({ position: { x: 400, y: 10 } });
    await page.keyboard.press("F1");
  }
  async function palette(title) {
    await quickInput();
    await pick(`>${title}`, title);
  }
  return {
    palette,
    pick,
    async open(file) {
      await quickInput();
      await pick(file, path.basename(file));
      await page
        .locator(".tab.active", { hasText: path.basename(file) })
        .first()
        .waitFor();
      await page.locator(".editor-group-container.active .monaco-editor.focused .view-line").first().waitFor();
    },
    async replaceLine(line, text) {
      await page.keyboard.press("Control+g");
      await page.locator(".quick-input-box input").fill(`:${line}`);
      await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: `line ${line}` }).waitFor();
      await page.keyboard.press("Enter");
      await page.keyboard.press("Shift+End");
      await page.keyboard.insertText(text);
    },
    webview: () => page.frameLocator("iframe.webview.ready").frameLocator("#active-frame"),
    async screenshot(name) {
      const folder = path.join(import.meta.dirname, "screenshots");
      fs.mkdirSync(folder, { recursive: true });
      await page.screenshot({ animations: "disabled", path: path.join(folder, `${hostName}-${name}.png`) });
    },
  };
}
