import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import * as v from "valibot";
import { readIfThere, writeWhole } from "../base/files.ts";
import { tryTo } from "../base/report.ts";
import { Conflict, type Repository } from "../ports/repository.ts";
import { git } from "../services/git.ts";
import { workingTree } from "../services/working-tree.ts";

interface Checkout {
  root: string;
  /** A private file that notes the commit under way, so that it can be finished after a crash. */
  journal: string;
  onCommit: (message: string) => void;
}

const Journal = v.object({ file: v.string(), text: v.string(), message: v.string() });

/** Commits one file at a time, and leaves the owner's other changes, staged or not, alone. */
export async function localRepository({ root, journal, onCommit }: Checkout): Promise<Repository> {
  let line: Promise<unknown> = Promise.resolve();
  function inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const turn = line.then(work);
    line = turn.catch(() => undefined);
    return turn;
  }

  const files = workingTree(root);

  async function commit({ file, text, message }: v.InferOutput<typeof Journal>): Promise<void> {
    writeWhole(join(root, file), text);
    await git(root, "add", "--", file);
    if (!(await git(root, "status", "--porcelain", "--", file))) return;
    const hasIdentity = await git(root, "config", "user.email").catch(() => "");
    const identity = hasIdentity
      ? []
      : ["-c", "user.name=Postbag", "-c", "user.email=postbag@localhost"];
    await git(root, ...identity, "commit", "--quiet", "--only", "--message", message, "--", file);
  }

  const unfinished = readIfThere(journal);
  if (unfinished) {
    await removeLocks(root);
    const change = v.parse(Journal, JSON.parse(unfinished.toString()));
    if (readIfThere(join(root, change.file))?.toString() === change.text) await commit(change);
    rmSync(journal);
  }

  return {
    ...files,
    read: (file) => inTurn(() => files.read(file)),
    write: (file, text, version, message) =>
      inTurn(async () => {
        const before = await files.read(file);
        if (before?.version !== version) throw new Conflict(`${file} kept changing. Try again.`);
        writeWhole(journal, JSON.stringify({ file, text, message }));
        try {
          await commit({ file, text, message });
        } catch (error) {
          if (before) writeWhole(join(root, file), before.bytes);
          else rmSync(join(root, file), { force: true });
          await tryTo("unstage a thread file", () => git(root, "reset", "--quiet", "--", file));
          throw error;
        } finally {
          rmSync(journal);
        }
        onCommit(message);
      }),
  };
}

/** Only called when the journal shows that our own git was interrupted. */
async function removeLocks(root: string): Promise<void> {
  const branch = await git(root, "symbolic-ref", "HEAD").catch(() => "HEAD");
  for (const name of ["index", "HEAD", branch.trim()]) {
    const lock = await git(root, "rev-parse", "--git-path", `${name}.lock`);
    rmSync(resolve(root, lock.trim()), { force: true });
  }
}
