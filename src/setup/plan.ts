import { existsSync } from "node:fs";
import { relative } from "node:path";
import { readIfThere, writeAtomically } from "../base/files.ts";

/** What `postbag init` will write, and what it leaves to the owner. */
export class Plan {
  readonly #writes = new Map<string, string>();
  readonly #leftToOwner = new Set<string>();
  /** What the owner must do by hand. */
  readonly ownerTasks: string[] = [];
  /** What git is to ignore. */
  readonly ignoredFolders = ["node_modules"];

  /** A file that is there already stays as it is. */
  create(file: string, text: string): void {
    if (!existsSync(file)) this.#writes.set(file, text);
  }

  /**
   * `change` only ever adds to the text. It gives nothing if it cannot do so safely, and then
   * `byHand` is left as a step, as is every later change to that file.
   */
  edit(file: string, change: (text: string) => string | undefined, byHand: string): void {
    const planned = this.#writes.get(file);
    const bytes = planned ? Buffer.from(planned) : (readIfThere(file) ?? Buffer.alloc(0));
    const before = bytes.toString();
    const hasCrlf = before.includes("\r\n");
    const inFileEndings = (text: string): string =>
      hasCrlf ? text.replaceAll("\n", "\r\n") : text;
    const plain = before.replaceAll("\r\n", "\n");
    const survives = Buffer.from(inFileEndings(plain)).equals(bytes) && !bytes.includes(0);
    const after = survives && !this.#leftToOwner.has(file) ? change(plain) : undefined;
    if (after === undefined) {
      this.#leftToOwner.add(file);
      this.ownerTasks.push(byHand);
    } else if (after !== plain) this.#writes.set(file, inFileEndings(after));
  }

  get files(): string[] {
    return [...this.#writes.keys()];
  }

  get changes(): string[] {
    return this.files.map(
      (file) => `${existsSync(file) ? "add to" : "create"} ${relative(".", file)}`,
    );
  }

  carryOut(): void {
    for (const [file, text] of this.#writes) writeAtomically(file, text);
  }
}

/** A step with the lines to add set off below it. */
export function withLines(step: string, lines: string): string {
  return `${step}\n\n${lines.trim().replace(/^(?=.)/gm, "    ")}`;
}

export function appended(text: string, lines: string): string {
  return text + (text === "" || text.endsWith("\n") ? "" : "\n") + lines;
}

/** Adds to the text of a JSON object, which may have comments, unless it has that key. */
export function withKey(text: string, key: string, value: unknown): string | undefined {
  if (new RegExp(`"${key}"\\s*:`).test(text)) return text;
  const member = `"${key}": ${JSON.stringify(value)},`;
  const opening = /^(\uFEFF?\s*\{)(\s*)(?=["/])/;
  return opening.test(text)
    ? text.replace(opening, (_, brace: string, space: string) => brace + space + member + space)
    : undefined;
}
