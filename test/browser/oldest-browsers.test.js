import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { STYLE } from "../../src/web/inline-style.ts";
import { lackingInScripts, lackingInStyles } from "../support/browser/compatibility.js";
import { Folder, ROOT } from "../support/folders.js";

const read = (file) => readFileSync(`${ROOT}/${file}`, "utf8");

test("the script uses nothing that the oldest browsers lack", () => {
  const names = readdirSync(`${ROOT}/src/browser`, { recursive: true }).filter((name) =>
    name.endsWith(".ts"),
  );
  expect(lackingInScripts(names.map((name) => `${ROOT}/src/browser/${name}`))).toEqual([]);
});

test("the stylesheet and the moderator's pages use nothing that the oldest browsers lack", () => {
  // The first has other fonts behind it, and the other two are for a mouse.
  const isHarmless = (line) => /^(font-family ui-monospace|cursor pointer|resize.*):/.test(line);
  const lacking = lackingInStyles(read("dist/browser/postbag.css") + STYLE);
  expect(lacking.filter((line) => !isHarmless(line))).toEqual([]);
});

test("the check finds what is too new for a script", () => {
  const source = `AbortSignal.timeout(1); [1].toSorted(); document.forms[0]?.requestSubmit();
    document.body.checkVisibility(); new CompressionStream("gzip"); /(?<=a)b/;`;
  const folder = new Folder({ "new.ts": source });
  expect(lackingInScripts([`${folder.path}/new.ts`]).map((line) => line.split(":")[0])).toEqual([
    "AbortSignal.timeout",
    "Array.toSorted",
    "HTMLFormElement.requestSubmit",
    "Element.checkVisibility",
    "CompressionStream",
    "lookbehind",
  ]);
});

test("the check finds what is too new for a stylesheet, unless it is in @supports", () => {
  const rule = "p { --line: color-mix(in srgb, red, blue) }";
  expect(lackingInStyles(rule)).toEqual(["color-mix: chrome 105, safari 15.4, ios 15.4"]);
  expect(lackingInStyles(`@supports (color: red) { ${rule} }`)).toEqual([]);
});

test("the manual names those browsers", () => {
  const manual = read("docs/readers.md").replace(/\s+/g, " ").toLowerCase();
  for (const line of JSON.parse(read("package.json")).browserslist)
    expect(manual).toContain(line.replace(" >= ", " "));
});
