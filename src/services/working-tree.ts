import { join } from "node:path";
import { filesUnder, readIfThere, TRACKED_OR_NEW } from "../base/files.ts";
import { hashOf } from "../base/ids.ts";
import { Problem } from "../base/problem.ts";
import { plural } from "../base/text.ts";
import { isoDate } from "../base/time.ts";
import type { Repository } from "../ports/repository.ts";
import { askGit, git } from "./git.ts";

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

    async history({ file = ".", since, max }) {
      const range = [
        ...(since ? [`--since=${isoDate(since)}`] : []),
        `--max-count=${max}`,
        "--",
        file,
      ];
      const log = await git(root, "log", "-z", "--no-show-signature", "--format=%B", ...range);
      // The site is built from the files on disk, so an edit counts before it is committed.
      const isEdited = await git(root, "status", "--porcelain", "--", file);
      return [isEdited && "An edit that is not committed", ...log.split("\0")].filter(Boolean);
    },

    async check() {
      const branch = await askGit(root, "symbolic-ref", "--short", "HEAD");
      if (!branch)
        throw new Problem("The checkout is on no branch, so no comment can be committed.");
      const unpushed = Number(await askGit(root, "rev-list", "--count", "@{upstream}..HEAD"));
      const caution = `The remote lacks ${plural(unpushed, "commit")} of it. serve --sync pushes them.`;
      const summary = `Comments are committed to the branch ${branch}.`;
      return unpushed > 0 ? { summary, caution } : { summary };
    },
  };
}
