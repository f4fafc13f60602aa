import { mkdirSync, readdirSync } from "node:fs";
import { cp } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { relativePath } from "../base/files.ts";
import { escapeRegExp } from "../base/text.ts";

/** Dot files, except `.well-known`, and installed packages. */
const PRIVATE_NAME = /^(\.(?!well-known$)|node_modules$)/;

/** Copies a folder for serving, without private files, `to` itself, or the paths in `leftOut` (may use `*`). */
export async function copyPublic(from: string, to: string, leftOut: string[] = []): Promise<void> {
  const sources = leftOut.map((glob) => glob.split("*").map(escapeRegExp).join(".*"));
  const skipped = sources.map((source) => new RegExp(`^${source}$`));
  const filter = (path: string): boolean =>
    !PRIVATE_NAME.test(basename(path)) &&
    resolve(path) !== resolve(to) &&
    !skipped.some((pattern) => pattern.test(relativePath(from, path)));
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((one) => filter(join(from, one)))) {
    await cp(join(from, name), join(to, name), { recursive: true, dereference: true, filter });
  }
}
