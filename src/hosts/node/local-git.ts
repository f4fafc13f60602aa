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
  /** A private file that notes the commit under way, and so is left behind only by a crash. */
  journal: string;
  onCommit: (message: string) => void;
}

const FileSchema = v.object({ file: v.string(), text: v.string() });
/** The journal's format. The first file is at the top level, as it was when a commit could have only one. */
const JournalSchema = v.object({
  ...FileSchema.entries,
  more: v.optional(v.array(FileSchema), []),
  message: v.string(),
});
type FileText = v.InferOutput<typeof FileSchema>;

/** A `Repository` on a local git checkout. It commits only its own writes, not the owner's other changes. */
export async function localRepository({ root, journal, onCommit }: LocalGit): Promise<Repository> {
  let queue: Promise<unknown> = Promise.resolve();
  function serially<T>(work: () => T | Promise<T>): Promise<T> {
    const result = queue.then(work);
    queue = result.catch(() => undefined);
    return result;
  }

  const files = workingTree(root);
  const unfinished = readIfThere(journal);
  if (unfinished) {
    await finishAfterCrash(root, unfinished.toString());
    rmSync(journal);
  }

  return {
    ...files,
    read: (file) => serially(() => files.read(file)),
    write: (writes, message) =>
      serially(async () => {
        const oldFiles = await Promise.all(writes.map(({ file }) => files.read(file)));
        const stale = writes.find(({ version }, index) => oldFiles[index]?.version !== version);
        if (stale) throw new Retryable(`${stale.file} kept changing. Try again.`);
        writeAtomically(journal, JSON.stringify({ ...writes[0], more: writes.slice(1), message }));
        try {
          await writeAndCommit(root, writes, message);
        } catch (error) {
          // The files are put back as they were.
          for (const [index, { file }] of writes.entries()) {
            if (oldFiles[index]) writeAtomically(join(root, file), oldFiles[index].bytes);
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

async function writeAndCommit(root: string, writes: FileText[], message: string): Promise<void> {
  const names = writes.map(({ file }) => file);
  for (const { file, text } of writes) writeAtomically(join(root, file), text);
  await git(root, "add", "--", ...names);
  if (!(await git(root, "status", "--porcelain", "--", ...names))) return;
  const hasIdentity = await git(root, "config", "user.email").catch(() => "");
  const fallback = ["-c", "user.name=Postbag", "-c", "user.email=postbag@localhost"];
  const identity = hasIdentity ? [] : fallback;
  await git(root, ...identity, "commit", "--quiet", "--only", "--message", message, "--", ...names);
}

/** Deletes the lock files of an interrupted commit, and commits those of its files that had been written. */
async function finishAfterCrash(root: string, journalText: string): Promise<void> {
  const branch = await git(root, "symbolic-ref", "HEAD").catch(() => "HEAD");
  for (const name of ["index", "HEAD", branch.trim()]) {
    const lock = await git(root, "rev-parse", "--git-path", `${name}.lock`);
    rmSync(resolve(root, lock.trim()), { force: true });
  }
  const { more, message, ...first } = v.parse(JournalSchema, JSON.parse(journalText));
  const isOnDisk = ({ file, text }: FileText): boolean =>
    readIfThere(join(root, file))?.toString() === text;
  const writtenFiles = [first, ...more].filter(isOnDisk);
  if (writtenFiles.length > 0) await writeAndCommit(root, writtenFiles, message);
}
