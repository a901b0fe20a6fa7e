import fs from "node:fs";
import { expect, test } from "vitest";
import { projectPath } from "../support/files.js";

test("no kernel hides another of its name, which `export *` would let pass", () => {
  const read = (name) => fs.readFileSync(projectPath("src-core/numerics/kernel/assembly", `${name}.ts`), "utf8");
  const exportsOf = (name) => [
    ...Array.from(read(name).matchAll(/^export (?:function|const) (\w+)/gm), ([, own]) => own),
    ...Array.from(read(name).matchAll(/^export \{([^}]*)\}/gm), ([, list]) => list.match(/\w+/g)).flat(),
    ...Array.from(read(name).matchAll(/^export \* from "\.\/(.*)"/gm), ([, other]) => exportsOf(other)).flat(),
  ];
  const names = exportsOf("index");
  expect(names).toContain("addTile");
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
