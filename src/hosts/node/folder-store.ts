import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readIfThere, relativePath, writeAtomically } from "../../base/files.ts";
import { hashOf } from "../../base/ids.ts";
import type { Store } from "../../ports/services.ts";

/* eslint-disable @typescript-eslint/require-await -- with no await inside, each call is atomic */

/** The private store, as a folder with a file for each key. Only one process at a time may use the folder. */
export function folderStore(folder: string): Store {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const read = (key: string): Awaited<ReturnType<Store["get"]>> => {
    const text = readIfThere(join(folder, key))?.toString();
    return text === undefined ? undefined : { text, version: hashOf(text) };
  };

  return {
    get: async (key) => read(key),
    set: async (key, text) => writeAtomically(join(folder, key), text),
    async replace(key, text, version) {
      if (read(key)?.version !== version) return false;
      writeAtomically(join(folder, key), text);
      return true;
    },
    delete: async (key) => rmSync(join(folder, key), { force: true }),
    async list(prefix) {
      const top = join(folder, prefix.slice(0, prefix.lastIndexOf("/") + 1));
      if (!existsSync(top)) return [];
      return readdirSync(top, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.name.startsWith("."))
        .map((entry) => relativePath(folder, join(entry.parentPath, entry.name)))
        .filter((key) => key.startsWith(prefix))
        .sort();
    },
  };
}
