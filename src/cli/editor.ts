import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decodeText } from "../base/encodings.ts";
import { Problem } from "../base/problem.ts";
import { printable } from "../base/text.ts";
import type { Editable } from "../comments/form-fields.ts";

/** Opens the comment in $VISUAL or $EDITOR, below two lines for the name and the website. */
export function editWording({ name, url = "", markdown }: Editable): Editable {
  const { VISUAL, EDITOR } = process.env;
  const editor = VISUAL || EDITOR || (process.platform === "win32" ? "notepad" : "vi");
  const folder = mkdtempSync(join(tmpdir(), "postbag-"));
  const file = join(folder, "comment.md");
  try {
    writeFileSync(file, printable(`Name: ${name}\nWebsite: ${url}\n\n${markdown}\n`));
    // A shell runs the editor, since the variable may hold arguments. The comment is no part of the command.
    const { status } = spawnSync(`${editor} "${file}"`, { shell: true, stdio: "inherit" });
    if (status !== 0)
      throw new Problem(`The editor (${editor}) failed. Set EDITOR to one that works.`);
    const text = printable(decodeText(readFileSync(file)));
    const head = /^Name:(.*)\nWebsite:(.*)\n?/.exec(text);
    if (!head) return { name, url, markdown: text };
    return { name: head[1] ?? "", url: head[2], markdown: text.slice(head[0].length) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
