import { expect, test } from "vitest";
import { parseSettingsFile } from "../../src/settings/settings-file.ts";
import { Folder } from "../support/folders.js";

test.each([
  ["A=1\n \nB=2", { A: "1", B: "2" }],
  ["A=1\r\n  # note\r\n; note\r\nexport  B = 2 # why", { A: "1", B: "2" }],
  ["A=correct-horse-battery#staple", { A: "correct-horse-battery#staple" }],
  ["A=casino, #1 seller", { A: "casino, #1 seller" }],
  [
    `A="one # two\nthree\\nfour" # why\nB='a\\nb'\nC=`,
    { A: "one # two\nthree\nfour", B: "a\\nb", C: "" },
  ],
  ['A="Sample" <sample@example.org>\nB="2"', { A: '"Sample" <sample@example.org>', B: "2" }],
])("%j is read whole", (text, settings) => {
  expect(parseSettingsFile(text)).toEqual(settings);
});

test.each(["B=private #1 seller", "private words", 'B="private'])(
  "the line %j is named, and not quoted",
  async (line) => {
    const { code, stderr } = await new Folder({ "my.env": `A=1\n${line}\n` }).postbag([
      "list",
      "--settings",
      "my.env",
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^my.env cannot be used: line 2 (?!.*private)/);
  },
);
