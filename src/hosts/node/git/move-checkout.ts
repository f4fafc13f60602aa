import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { inGroupsOf } from "../../../base/concurrency.ts";
import { readIfThere, writeAtomically } from "../../../base/files.ts";
import { messageOf, Problem } from "../../../base/problem.ts";
import { MINUTE } from "../../../base/time.ts";
import { git } from "../../../services/git.ts";
import { filesChanged } from "./replay.ts";
import type { SharedCheckout } from "./shared-checkout.ts";

/* Moves the branch and its files to another commit. A `journal` file names both commits while that is under way. */

/** Keeps the owner's uncommitted changes. If they are in the way, it throws and changes nothing. */
export async function moveCheckout(
  { root }: SharedCheckout,
  journal: string,
  to: string,
): Promise<void> {
  const from = (await git(root, "rev-parse", "HEAD")).trim();
  try {
    // Until the dry run has passed, a crash leaves nothing to finish but git's lock.
    writeAtomically(journal, `${from} ${from}`);
    await git(root, "update-index", "-q", "--refresh").catch(() => undefined);
    await git(root, "read-tree", "--dry-run", "-m", "-u", from, to).catch((error: unknown) => {
      throw new Problem(
        `A change that is not committed is in the way. Stash or undo it. (${messageOf(error)})`,
      );
    });
    writeAtomically(journal, `${from} ${to}`);
    await git(root, "read-tree", "-m", "-u", from, to);
    await setBranch(root, from, to);
  } finally {
    rmSync(journal, { force: true });
  }
}

/** Finishes a move that a crash has interrupted, if there is one. */
export async function finishMove(
  checkout: SharedCheckout,
  journal: string,
  branch: string,
): Promise<void> {
  const { root } = checkout;
  const [from, to] = readIfThere(journal)?.toString().split(" ") ?? [];
  if (!from || !to) return;
  await checkout.deleteLocks(branch);
  if (from !== to && (await git(root, "rev-parse", "HEAD")).trim() === from) {
    // Git would have ended by this time, so a file that is newer has an edit of the owner's.
    const endedAt = statSync(journal).mtimeMs + MINUTE;
    const isUnedited = (file: string): boolean =>
      (statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0) < endedAt;
    const groupsOf = async (filter: string): Promise<string[][]> =>
      inGroupsOf(100, (await filesChanged(root, from, to, filter)).filter(isUnedited));
    for (const files of await groupsOf("D"))
      await git(root, "rm", "--quiet", "--force", "--ignore-unmatch", "--", ...files);
    for (const files of await groupsOf("ACMT")) await git(root, "checkout", to, "--", ...files);
    await setBranch(root, from, to);
  }
  rmSync(journal);
}

function setBranch(root: string, from: string, to: string): Promise<string> {
  return git(root, "update-ref", "-m", "postbag serve --sync", "HEAD", to, from);
}
