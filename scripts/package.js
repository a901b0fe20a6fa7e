import { createVSIX } from "@vscode/vsce";
import { node, root, vsixFile } from "./project.js";

node("scripts/build.js");
await createVSIX({
  cwd: root,
  packagePath: vsixFile,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
