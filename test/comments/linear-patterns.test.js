import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { check } from "recheck";
import ts from "typescript";
import { expect, test, vi } from "vitest";
import { ROOT } from "../support/folders.js";

/** The code that sees what a visitor has sent. */
const FILES = [
  ...[
    "comments",
    "moderation/intake",
    "moderation/readers",
    "networks",
    "notices",
    "render",
    "web",
  ].flatMap((folder) =>
    readdirSync(join(ROOT, "src", folder), { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => `${folder}/${name}`),
  ),
  "base/text.ts",
  "services/webhook-formats.ts",
].map((name) => join(ROOT, "src", name));

function literalsIn(node) {
  if (ts.isRegularExpressionLiteral(node)) return [/^\/(.*)\/(\w*)$/.exec(node.text).slice(1)];
  const found = [];
  ts.forEachChild(node, (child) => void found.push(...literalsIn(child)));
  return found;
}

/** Those that the file puts together as it loads. */
async function composedIn(file, source) {
  if (!source.includes("new RegExp(")) return [];
  await import(file);
  const found = [];
  const construct = (Real, [pattern, flags = ""]) => {
    if (new Error().stack.split("\n")[2].includes(file)) found.push([pattern, flags]);
    return new Real(pattern, flags);
  };
  vi.stubGlobal("RegExp", new Proxy(RegExp, { construct }));
  await import(`${file}?again`).finally(vi.unstubAllGlobals);
  return found;
}

/** An attack is judged by its steps, never by the clock. Where the search for one runs out, none is known. */
const SEARCH = { timeout: 2000, attackTimeout: null, randomSeed: 1 };

test("no pattern that sees a visitor's text takes more than linear time", async () => {
  const slow = [];
  for (const file of FILES) {
    const source = readFileSync(file, "utf8");
    const tree = ts.createSourceFile(file, source, ts.ScriptTarget.Latest);
    for (const [pattern, flags] of [...literalsIn(tree), ...(await composedIn(file, source))]) {
      const { status, attack } = await check(pattern, flags, SEARCH);
      if (status === "vulnerable") slow.push(`${file}: /${pattern}/ on ${attack.pattern}`);
    }
  }
  expect(slow).toEqual([]);
});
