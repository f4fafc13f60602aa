import { mkdirSync, readdirSync } from "node:fs";
import { cp } from "node:fs/promises";
import { basename, join, resolve } from "node:path";

/** Copies what may be served: not dot files, not packages, and not the copy itself. */
export async function copyPublic(from: string, to: string, leftOut: string[] = []): Promise<void> {
  const skipped = [resolve(to), ...leftOut.map((name) => resolve(from, name))];
  const filter = (path: string): boolean =>
    !/^(\.(?!well-known$)|node_modules$)/.test(basename(path)) && !skipped.includes(resolve(path));
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync(from).filter((one) => filter(join(from, one)))) {
    await cp(join(from, name), join(to, name), { recursive: true, dereference: true, filter });
  }
}
