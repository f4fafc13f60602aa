import { rmSync } from "node:fs";
import { extname } from "node:path";
import { Problem } from "../../../base/problem.ts";
import { CHANGE_TRAILER } from "../../../comments/build-data.ts";
import { carryOver } from "../../../comments/merge-threads.ts";
import { formatThread, parseThread, type Thread } from "../../../comments/thread.ts";
import { git, runGit } from "../../../services/git.ts";
import type { SharedCheckout } from "./shared-checkout.ts";

/* Puts Postbag's commits on top of the remote's. It only adds objects to git, so it can be killed at any point. */

interface Replay {
  checkout: SharedCheckout;
  /** The last commit of this checkout that the remote has had. */
  fork: string;
  /** The remote's newest commit. */
  upstream: string;
  /** A file to use as git's index, so that the checkout's own is not touched. */
  scratchIndex: string;
}

/** Makes the commits after `fork` again on top of `upstream`, and returns the last. Throws if one is the owner's. */
export async function replay(task: Replay): Promise<string> {
  const { root } = task.checkout;
  const commits = (await git(root, "rev-list", "--reverse", `${task.fork}..HEAD`)).split("\n");
  let head = task.upstream;
  for (const commit of commits.filter(Boolean)) {
    const message = await git(
      root,
      "show",
      "--no-patch",
      "--no-show-signature",
      "--format=%B",
      commit,
    );
    if (!message.includes(`\n${CHANGE_TRAILER}: `)) {
      const remedy = "Run git pull --rebase there, or take the commit out.";
      throw new Problem(
        `It has a commit of your own, ${commit.slice(0, 8)}, and the remote has moved on. ${remedy}`,
      );
    }
    const texts = await mergeThreads(task, commit, head);
    // If nothing is left of the commit, the hourly run tells the owner what was dropped.
    if (texts.size > 0) head = await commitOnTop(task, head, texts, message);
  }
  return head;
}

/** Returns the new text of each thread file, if the commit's changes are made in `head`. */
async function mergeThreads(
  task: Replay,
  commit: string,
  head: string,
): Promise<Map<string, string>> {
  const { root } = task.checkout;
  const texts = new Map<string, string>();
  for (const file of await filesChanged(root, `${commit}^`, commit)) {
    const targetFile = await followThread(task, file);
    if (!targetFile) continue;
    const target = await threadAt(root, head, targetFile);
    const merged = carryOver(
      await threadAt(root, `${commit}^`, file),
      await threadAt(root, commit, file),
      target,
    );
    if (merged !== target) texts.set(targetFile, formatThread(merged));
  }
  return texts;
}

/** Finds the file in which the remote has this thread. Undefined if the owner has deleted the thread. */
async function followThread(
  { checkout: { root }, fork, upstream }: Replay,
  file: string,
): Promise<string | undefined> {
  const ids = [...(await threadAt(root, fork, file)).entries.keys()];
  if (ids.length === 0 || "comments" in (await threadAt(root, upstream, file)).document)
    return file;
  const changed = await filesChanged(root, fork, upstream);
  for (const other of changed.filter((name) => extname(name) === extname(file))) {
    const thread = await threadAt(root, upstream, other).catch(() => undefined);
    if (ids.some((id) => thread?.entries.has(id))) return other;
  }
  return undefined;
}

export async function filesChanged(
  root: string,
  from: string,
  to: string,
  filter = "ACDMT",
): Promise<string[]> {
  const flags = ["-r", "-z", "--name-only", "--no-renames", `--diff-filter=${filter}`];
  return (await git(root, "diff-tree", ...flags, from, to)).split("\0").filter(Boolean);
}

async function threadAt(root: string, commit: string, file: string): Promise<Thread> {
  const isThere = await git(root, "ls-tree", commit, "--", file);
  return parseThread(
    file,
    isThere ? await runGit(root, ["cat-file", "blob", `${commit}:${file}`]) : undefined,
  );
}

async function commitOnTop(
  { checkout, scratchIndex }: Replay,
  parent: string,
  texts: Map<string, string>,
  message: string,
): Promise<string> {
  async function run(args: string[], input?: string): Promise<string> {
    const variables = { GIT_INDEX_FILE: scratchIndex };
    return String(await runGit(checkout.root, args, { input, variables })).trim();
  }
  rmSync(`${scratchIndex}.lock`, { force: true });
  await run(["read-tree", parent]);
  for (const [file, text] of texts) {
    const blob = await run(["hash-object", "-w", "--stdin"], text);
    await run(["update-index", "--add", "--cacheinfo", "100644", blob, file]);
  }
  const tree = await run(["write-tree"]);
  return run(
    [...(await checkout.identity()), "commit-tree", tree, "-p", parent],
    `${message.trim()}\n`,
  );
}
