import { readdirSync, readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import ts from "typescript";

/* Removes from dist/types what the package's exports do not need, since tsc declares every file of the source. */

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
const roots = Object.values(exports).map(({ types }) => resolve(types));
const program = ts.createProgram(roots, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
const needed = new Set(program.getSourceFiles().map(({ fileName }) => resolve(fileName)));

for (const name of readdirSync("dist/types", { recursive: true })) {
  const file = resolve("dist/types", name);
  if (/\.d\.m?ts$/.test(name) && !needed.has(file)) rmSync(file);
}
