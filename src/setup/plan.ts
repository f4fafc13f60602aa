import { existsSync } from "node:fs";
import { relative } from "node:path";
import { readIfThere, writeAtomically } from "../base/files.ts";

/** What `postbag init` will write, and what it leaves to the owner. */
export class Plan {
  readonly #writes = new Map<string, string>();
  readonly #leftToOwner = new Set<string>();
  /** What the owner must do by hand. */
  readonly ownerTasks: string[] = [];
  /** The folders to add to .gitignore. */
  readonly ignoredFolders = ["node_modules"];

  /** Plans a new file. An existing file is left as it is. */
  create(file: string, text: string): void {
    if (!existsSync(file)) this.#writes.set(file, text);
  }

  /**
   * Plans an edit. `change` must only add to the text, and returns undefined if it cannot do so safely. Then
   * the instruction `byHand` becomes a task for the owner, as does every later edit of that file.
   */
  edit(file: string, change: (text: string) => string | undefined, byHand: string): void {
    const plannedText = this.#writes.get(file);
    const bytes = plannedText ? Buffer.from(plannedText) : (readIfThere(file) ?? Buffer.alloc(0));
    // `change` sees and returns text with LF line endings. The file's own are put back afterwards.
    const lineEnding = bytes.includes("\r\n") ? "\r\n" : "\n";
    const before = bytes.toString().replaceAll("\r\n", "\n");
    // A file with mixed line endings, or in another encoding than UTF-8, would be damaged by rewriting it.
    const rewrittenBytes = Buffer.from(before.replaceAll("\n", lineEnding));
    const isLossless = rewrittenBytes.equals(bytes) && !bytes.includes(0);
    const after = isLossless && !this.#leftToOwner.has(file) ? change(before) : undefined;
    if (after === undefined) {
      this.#leftToOwner.add(file);
      this.ownerTasks.push(byHand);
    } else if (after !== before) this.#writes.set(file, after.replaceAll("\n", lineEnding));
  }

  get files(): string[] {
    return [...this.#writes.keys()];
  }

  get changes(): string[] {
    const verbFor = (file: string): string => (existsSync(file) ? "add to" : "create");
    return this.files.map((file) => `${verbFor(file)} ${relative(".", file)}`);
  }

  carryOut(): void {
    for (const [file, text] of this.#writes) writeAtomically(file, text);
  }
}

/** Formats an instruction with `lines` indented below it. */
export function withLines(step: string, lines: string): string {
  return `${step}\n\n${lines.trim().replace(/^(?=.)/gm, "    ")}`;
}

export function appended(text: string, lines: string): string {
  return text + (text === "" || text.endsWith("\n") ? "" : "\n") + lines;
}

/** Adds a key to a JSON object's text, unless it is there. Keeps comments. Returns undefined if it cannot. */
export function withKey(text: string, key: string, value: unknown): string | undefined {
  if (new RegExp(`"${key}"\\s*:`).test(text)) return text;
  const member = `"${key}": ${JSON.stringify(value)},`;
  // The member goes first, between two copies of the white space that follows the opening brace.
  const opening = /^(\uFEFF?\s*\{)(\s*)(?=["/])/;
  if (!opening.test(text)) return undefined;
  return text.replace(opening, (_, brace: string, space: string) => brace + space + member + space);
}
