import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import * as v from "valibot";
import { readIfThere, writeAtomically } from "../../base/files.ts";
import { Retryable, tryTo } from "../../base/problem.ts";
import type { Repository } from "../../ports/repository.ts";
import { git } from "../../services/git.ts";
import { workingTree } from "../../services/working-tree.ts";

interface LocalGit {
  root: string;
  /** A private file that notes the commit under way, so that it can be finished after a crash. */
  journal: string;
  onCommit: (message: string) => void;
}

const Written = v.object({ file: v.string(), text: v.string() });
/** The journal's format. The first file is at the top level, as it was when a commit could have only one. */
const Journal = v.object({
  ...Written.entries,
  more: v.optional(v.array(Written), []),
  message: v.string(),
});

/** A `Repository` on a local git checkout. It commits only its own writes, not the owner's other changes. */
export async function localRepository({ root, journal, onCommit }: LocalGit): Promise<Repository> {
  let queue: Promise<unknown> = Promise.resolve();
  function serially<T>(work: () => T | Promise<T>): Promise<T> {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  }

  const files = workingTree(root);

  async function commit(written: v.InferOutput<typeof Written>[], message: string): Promise<void> {
    const names = written.map(({ file }) => file);
    for (const { file, text } of written) writeAtomically(join(root, file), text);
    await git(root, "add", "--", ...names);
    if (!(await git(root, "status", "--porcelain", "--", ...names))) return;
    const hasIdentity = await git(root, "config", "user.email").catch(() => "");
    const fallback = ["-c", "user.name=Postbag", "-c", "user.email=postbag@localhost"];
    const identity = hasIdentity ? [] : fallback;
    const command = ["commit", "--quiet", "--only", "--message", message];
    await git(root, ...identity, ...command, "--", ...names);
  }

  // A journal that is still there means a crash. The commit is finished for the files that were written.
  const unfinished = readIfThere(journal);
  if (unfinished) {
    await removeLocks(root);
    const { more, message, ...first } = v.parse(Journal, JSON.parse(unfinished.toString()));
    const written = [first, ...more].filter(
      ({ file, text }) => readIfThere(join(root, file))?.toString() === text,
    );
    if (written.length > 0) await commit(written, message);
    rmSync(journal);
  }

  return {
    ...files,
    read: (file) => serially(() => files.read(file)),
    write: (writes, message) =>
      serially(async () => {
        const before = await Promise.all(writes.map(({ file }) => files.read(file)));
        const stale = writes.find(({ version }, index) => before[index]?.version !== version);
        if (stale) throw new Retryable(`${stale.file} kept changing. Try again.`);
        writeAtomically(journal, JSON.stringify({ ...writes[0], more: writes.slice(1), message }));
        try {
          await commit(writes, message);
        } catch (error) {
          // The files are put back as they were.
          for (const [index, { file }] of writes.entries()) {
            if (before[index]) writeAtomically(join(root, file), before[index].bytes);
            else rmSync(join(root, file), { force: true });
          }
          const names = writes.map(({ file }) => file);
          await tryTo("unstage a thread file", () => git(root, "reset", "--quiet", "--", ...names));
          throw error;
        } finally {
          rmSync(journal);
        }
        onCommit(message);
      }),
  };
}

/** Deletes git's lock files. Called only when the journal shows that Postbag's commit was interrupted. */
async function removeLocks(root: string): Promise<void> {
  const branch = await git(root, "symbolic-ref", "HEAD").catch(() => "HEAD");
  for (const name of ["index", "HEAD", branch.trim()]) {
    const lock = await git(root, "rev-parse", "--git-path", `${name}.lock`);
    rmSync(resolve(root, lock.trim()), { force: true });
  }
}
