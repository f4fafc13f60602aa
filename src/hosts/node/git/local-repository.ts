import { rmSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { readIfThere, writeAtomically } from "../../../base/files.ts";
import { Retryable, tryTo } from "../../../base/problem.ts";
import type { Repository } from "../../../ports/repository.ts";
import { git } from "../../../services/git.ts";
import { workingTree } from "../../../services/working-tree.ts";
import type { SharedCheckout } from "./shared-checkout.ts";

interface LocalGit {
  checkout: SharedCheckout;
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
export async function localRepository({
  checkout,
  journal,
  onCommit,
}: LocalGit): Promise<Repository> {
  const { root } = checkout;
  const files = workingTree(root);
  const unfinished = readIfThere(journal)?.toString();
  if (unfinished) {
    await tryTo("finish an interrupted commit", () =>
      checkout.use((branch) => finishAfterCrash(checkout, branch, unfinished)),
    );
    rmSync(journal);
  }

  return {
    ...files,
    read: (file) => checkout.use(() => files.read(file)),
    history: (query) => checkout.use(() => files.history(query)),
    check: (options) => checkout.use(() => files.check(options)),
    write: (writes, message) =>
      checkout.use(async () => {
        const oldFiles = await Promise.all(writes.map(({ file }) => files.read(file)));
        const stale = writes.find(({ version }, index) => oldFiles[index]?.version !== version);
        if (stale) throw new Retryable(`${stale.file} kept changing. Try again.`);
        writeAtomically(journal, JSON.stringify({ ...writes[0], more: writes.slice(1), message }));
        try {
          await writeAndCommit(checkout, writes, message);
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

async function writeAndCommit(
  checkout: SharedCheckout,
  writes: FileText[],
  message: string,
): Promise<void> {
  const { root } = checkout;
  const names = writes.map(({ file }) => file);
  for (const { file, text } of writes) writeAtomically(join(root, file), text);
  await git(root, "add", "--", ...names);
  if (!(await git(root, "status", "--porcelain", "--", ...names))) return;
  const identity = await checkout.identity();
  await git(root, ...identity, "commit", "--quiet", "--only", "--message", message, "--", ...names);
}

/** Deletes the lock files of an interrupted commit, and commits those of its files that had been written. */
async function finishAfterCrash(
  checkout: SharedCheckout,
  branch: string,
  journalText: string,
): Promise<void> {
  await checkout.deleteLocks(branch);
  const { more, message, ...first } = v.parse(JournalSchema, JSON.parse(journalText));
  const isOnDisk = ({ file, text }: FileText): boolean =>
    readIfThere(join(checkout.root, file))?.toString() === text;
  const writtenFiles = [first, ...more].filter(isOnDisk);
  if (writtenFiles.length > 0) await writeAndCommit(checkout, writtenFiles, message);
}
