import { mkdirSync, readdirSync } from "node:fs";
import { cp } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { relativePath } from "../base/files.ts";
import { escapeRegExp } from "../base/text.ts";

/** Copies what may be served: not dot files, not packages, and not the copy itself. `leftOut` may use `*`. */
export async function copyPublic(from: string, to: string, leftOut: string[] = []): Promise<void> {
  const skipped = leftOut.map(
    (name) => new RegExp(`^${name.split("*").map(escapeRegExp).join(".*")}$`),
  );
  const filter = (path: string): boolean =>
    !/^(\.(?!well-known$)|node_modules$)/.test(basename(path)) &&
    resolve(path) !== resolve(to) &&
    !skipped.some((name) => name.test(relativePath(from, path)));
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((one) => filter(join(from, one)))) {
    await cp(join(from, name), join(to, name), { recursive: true, dereference: true, filter });
  }
}
