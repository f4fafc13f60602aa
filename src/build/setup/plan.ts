import { existsSync } from "node:fs";
import { relative } from "node:path";
import { readIfThere, writeWhole } from "../../base/files.ts";

/** What `postbag init` will write, and what it leaves to the owner. */
export class Plan {
  readonly #writes = new Map<string, string>();
  readonly steps: string[] = [];

  /** A file that is there already stays as it is. */
  create(file: string, text: string): void {
    if (!existsSync(file)) this.#writes.set(file, text);
  }

  /**
   * `change` only ever adds to the text. It gives nothing if it cannot do so safely, and then
   * `byHand` is left as a step.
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
    const after = survives ? change(plain) : undefined;
    if (after === undefined) this.steps.push(byHand);
    else if (after !== plain) this.#writes.set(file, inFileEndings(after));
  }

  get changes(): string[] {
    return [...this.#writes.keys()].map(
      (file) => `${existsSync(file) ? "add to" : "create"} ${relative(".", file)}`,
    );
  }

  carryOut(): void {
    for (const [file, text] of this.#writes) writeWhole(file, text);
  }
}

/** A step with the lines to add set off below it. */
export function withLines(step: string, lines: string): string {
  return `${step}\n\n${lines.trim().replace(/^(?=.)/gm, "    ")}`;
}

export function appended(text: string, lines: string): string {
  return text + (text === "" || text.endsWith("\n") ? "" : "\n") + lines;
}

export const ABOUT_THE_TOKEN =
  "The token is new and is stored nowhere: keep it in your password manager, or keep the one you have.";
