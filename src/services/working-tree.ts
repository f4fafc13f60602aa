import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readIfThere } from "../base/files.ts";
import { digest } from "../base/ids.ts";
import type { Repository } from "../ports/services.ts";
import { git } from "./git.ts";

/** The files of a checkout as they are on disk, committed or not. */
export function workingTree(root: string): Omit<Repository, "write"> {
  return {
    read(file) {
      const bytes = readIfThere(join(root, file));
      return Promise.resolve(bytes && { bytes, version: digest(bytes.toString("latin1")) });
    },

    list: () =>
      git(
        root,
        "ls-files",
        "-z",
        "--cached",
        "--others",
        "--exclude-standard",
        "--deduplicate",
      ).then(
        (names) => names.split("\0").filter((name) => name && !name.includes("node_modules/")),
        () => filesUnder(root),
      ),

    async check() {
      const branch = (await git(root, "symbolic-ref", "--short", "HEAD")).trim();
      return { summary: `Comments are committed to the branch ${branch}.` };
    },
  };
}

/** Sorted, with forward slashes. Leaves out node_modules and all that begins with a dot. */
export function filesUnder(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(folder, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}
