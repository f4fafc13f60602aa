import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { hasCode } from "../comments/problem.ts";

export function readIfThere(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** Whenever the process is killed, the file is either all old or all new. */
export function writeWhole(
  file: string,
  content: string | Uint8Array,
  { flush = true } = {},
): void {
  const draft = join(dirname(file), `.${basename(file)}.draft`);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(draft, content, { flush });
  renameSync(draft, file);
}
