import * as fs from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, join, relative } from "node:path";
import { readIfThere, repositoryRoot } from "../../base/files.ts";
import { SECOND } from "../../base/time.ts";
import { git } from "../../services/git.ts";

const COPY_MESSAGE = "Copy the site";

interface CopyOptions {
  output: string;
  /** The names of folders that are not copied. */
  ignored: string[];
  /** Whether the generator builds nothing that is under a hidden folder, such as ~/.local, where `state` is. */
  skipsHiddenFolders: boolean;
}

/**
 * Copies the site into a scratch git repository under `state`, so that `postbag dev` never commits to the
 * real one. Comments approved in earlier runs are kept. Returns the site's folder in the copy. That has the
 * same relative path as in the real repository, so that posts keep their keys.
 */
export async function scratchCopy(
  site: string,
  state: string,
  { output, ignored, skipsHiddenFolders }: CopyOptions,
): Promise<string> {
  await initRepository(join(state, "repository"), output);
  const base = skipsHiddenFolders ? visibleStandInFor(state) : state;
  const scratch = join(base, "repository");
  const copy = join(scratch, relative(repositoryRoot(site), site));

  for (const name of fs.readdirSync(scratch)) {
    if (name !== ".git") fs.rmSync(join(scratch, name), { recursive: true });
  }
  const leftOut = [".git", "node_modules", ...ignored];
  const filter = (path: string): boolean => !leftOut.includes(basename(path));
  for (const name of fs.readdirSync(site)) {
    fs.cpSync(join(site, name), join(copy, name), { recursive: true, filter });
  }
  linkPackages(site, copy, base);

  await restoreThreads(scratch, repositoryRoot(site));
  await git(scratch, "add", "--all");
  await git(scratch, "commit", "--quiet", "--allow-empty", "--message", COPY_MESSAGE);
  return copy;
}

/** Makes a temporary folder whose repository shares the history of the one in `state`. It replaces the last run's. */
function visibleStandInFor(state: string): string {
  const note = join(state, "temporary-folder");
  const last = readIfThere(note)?.toString();
  if (last && basename(last).startsWith("postbag-dev-"))
    fs.rmSync(last, { recursive: true, force: true });
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "postbag-dev-")));
  fs.writeFileSync(note, folder);
  fs.mkdirSync(join(folder, "repository"));
  fs.symlinkSync(join(state, "repository", ".git"), join(folder, "repository", ".git"), "junction");
  return folder;
}

async function initRepository(scratch: string, output: string): Promise<void> {
  fs.mkdirSync(scratch, { recursive: true });
  await git(scratch, "init", "--quiet");
  await git(scratch, "config", "user.name", "Postbag");
  await git(scratch, "config", "user.email", "postbag@localhost");
  await git(scratch, "config", "commit.gpgsign", "false");
  await git(scratch, "config", "core.hooksPath", ".git/hooks");
  fs.mkdirSync(join(scratch, ".git/info"), { recursive: true });
  fs.writeFileSync(join(scratch, ".git/info/exclude"), `node_modules\n${basename(output)}/\n`);
}

/** Restores the thread files that earlier runs changed, unless the owner has changed the real files since. */
async function restoreThreads(scratch: string, realRoot: string): Promise<void> {
  // This lists every commit but those that copied the site, which leaves those that Postbag made while it ran.
  const logOfChanges = ["log", "--all", "--invert-grep", `--grep=^${COPY_MESSAGE}$`];
  const changedFiles = await git(scratch, ...logOfChanges, "--name-only", "-z", "--format=");
  for (const file of new Set(changedFiles.split("\0").filter(Boolean))) {
    const lastChange = await git(scratch, ...logOfChanges, "-1", "--format=%ct %H", "--", file);
    const [commitSeconds, commit = ""] = lastChange.trim().split(" ");
    // Git rounds a commit's time down to the second, so the end of that second is used.
    const committedBy = (Number(commitSeconds) + 1) * SECOND;
    const realFile = fs.statSync(join(realRoot, file), { throwIfNoEntry: false });
    if ((realFile?.mtimeMs ?? 0) < committedBy) await git(scratch, "checkout", commit, "--", file);
  }
}

/** Links the nearest node_modules at or above the site into the copy, so that the copy can be built. */
function linkPackages(site: string, copy: string, base: string): void {
  const link = (target: string, path: string): void => {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.rmSync(path, { force: true });
    fs.symlinkSync(target, path, "junction");
  };
  const isDiskRoot = (path: string): boolean => dirname(path) === path;
  let folder = site;
  while (!fs.existsSync(join(folder, "node_modules")) && !isDiskRoot(folder))
    folder = dirname(folder);
  if (!isDiskRoot(folder)) link(join(folder, "node_modules"), join(copy, "node_modules"));
  // Postbag itself is linked for the example blog, which otherwise finds it only by being inside its package.
  const postbag = dirname(createRequire(import.meta.url).resolve("#package"));
  link(postbag, join(base, "node_modules", "postbag"));
}
