import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export default function setUp() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "migdal-test-"));
  process.env.MIGDAL_TEST_FOLDER = folder;
  return () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
