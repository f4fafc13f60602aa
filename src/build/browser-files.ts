import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The stylesheet, the script and the parts that it loads on demand, by name. */
export function browserFiles(): [name: string, bytes: Buffer][] {
  const folder = dirname(createRequire(import.meta.url).resolve("#script"));
  return readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);
}
