import { join } from "node:path";
import { filesUnder, readIfThere } from "../base/files.ts";
import { hashOf } from "../base/ids.ts";
import type { Repository } from "../ports/repository.ts";
import { git } from "./git.ts";

const TRACKED_OR_NEW = ["--cached", "--others", "--exclude-standard", "--deduplicate"];

/** A read-only `Repository` of a checkout's files as they are on disk, committed or not. */
export function workingTree(root: string): Omit<Repository, "write"> {
  return {
    name: "Git",

    read(file) {
      const bytes = readIfThere(join(root, file));
      return Promise.resolve(bytes && { bytes, version: hashOf(bytes.toString("latin1")) });
    },

    list: () =>
      git(root, "ls-files", "-z", ...TRACKED_OR_NEW).then(
        (names) => names.split("\0").filter((name) => name && !name.includes("node_modules/")),
        () => filesUnder(root),
      ),

    async check() {
      const branch = (await git(root, "symbolic-ref", "--short", "HEAD")).trim();
      return { summary: `Comments are committed to the branch ${branch}.` };
    },
  };
}
