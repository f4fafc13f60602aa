import * as fs from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { repositoryRoot } from "../../base/files.ts";
import { SECOND } from "../../base/time.ts";
import { git } from "../../services/git.ts";

const COPY_MESSAGE = "Copy the site";

/**
 * A git repository with the site as it is now, and the comments approved in earlier runs. Gives the
 * site's folder in it, which is where it is in its own repository, so that posts keep their keys.
 */
export async function scratchCopy(
  site: string,
  state: string,
  output: string,
  ignored: string[],
): Promise<string> {
  const scratch = join(state, "repository");
  const copy = join(scratch, relative(repositoryRoot(site), site));
  fs.mkdirSync(scratch, { recursive: true });
  await git(scratch, "init", "--quiet");
  const config = {
    "user.name": "Postbag",
    "user.email": "postbag@localhost",
    "commit.gpgsign": "false",
    "core.hooksPath": ".git/hooks",
  };
  for (const [name, value] of Object.entries(config)) await git(scratch, "config", name, value);
  fs.mkdirSync(join(scratch, ".git/info"), { recursive: true });
  fs.writeFileSync(join(scratch, ".git/info/exclude"), `node_modules\n${basename(output)}/\n`);

  for (const name of fs.readdirSync(scratch)) {
    if (name !== ".git") fs.rmSync(join(scratch, name), { recursive: true });
  }
  const leftOut = (path: string): boolean =>
    [".git", "node_modules", ...ignored].includes(basename(path));
  for (const name of fs.readdirSync(site)) {
    fs.cpSync(join(site, name), join(copy, name), {
      recursive: true,
      filter: (path) => !leftOut(path),
    });
  }
  linkPackages(site, copy, state);

  await restoreTrials(scratch, repositoryRoot(site));
  await git(scratch, "add", "--all");
  await git(scratch, "commit", "--quiet", "--allow-empty", "--message", COPY_MESSAGE);
  return copy;
}

/** Brings back the threads that trials have changed, unless the owner has changed them since. */
async function restoreTrials(scratch: string, root: string): Promise<void> {
  const trials = ["log", "--all", "--invert-grep", `--grep=^${COPY_MESSAGE}$`];
  const names = await git(scratch, ...trials, "--name-only", "-z", "--format=");
  for (const file of new Set(names.split("\0").filter(Boolean))) {
    const [seconds, commit = ""] = (
      await git(scratch, ...trials, "-1", "--format=%ct %H", "--", file)
    )
      .trim()
      .split(" ");
    const changedAt = fs.statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (changedAt < (Number(seconds) + 1) * SECOND)
      await git(scratch, "checkout", commit, "--", file);
  }
}

function linkPackages(site: string, copy: string, state: string): void {
  const link = (target: string, path: string): void => {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.rmSync(path, { force: true });
    fs.symlinkSync(target, path, "junction");
  };
  let owner = site;
  while (!fs.existsSync(join(owner, "node_modules")) && dirname(owner) !== owner)
    owner = dirname(owner);
  if (dirname(owner) !== owner) link(join(owner, "node_modules"), join(copy, "node_modules"));
  // For the example blog, which finds Postbag by being inside it.
  const postbag = dirname(createRequire(import.meta.url).resolve("#package"));
  link(postbag, join(state, "node_modules", "postbag"));
}
