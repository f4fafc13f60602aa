import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { git, repositoryRoot } from "../../netlify/lib/services/git.ts";

const COPY_MESSAGE = "Copy the site";

/**
 * A git repository with the site as it is now, and the comments approved in earlier runs. Gives the
 * site's folder in it, which is where it is in its own repository, so that posts keep their keys.
 */
export async function scratchCopy(site: string, state: string, output: string): Promise<string> {
  const scratch = join(state, "repository");
  const copy = join(scratch, relative(repositoryRoot(site), site));
  mkdirSync(scratch, { recursive: true });
  await git(scratch, "init", "--quiet");
  const config = {
    "user.name": "Postbag",
    "user.email": "postbag@localhost",
    "commit.gpgsign": "false",
    "core.hooksPath": ".git/hooks",
  };
  for (const [name, value] of Object.entries(config)) await git(scratch, "config", name, value);
  mkdirSync(join(scratch, ".git/info"), { recursive: true });
  writeFileSync(join(scratch, ".git/info/exclude"), `node_modules\n${basename(output)}/\n`);

  for (const name of readdirSync(scratch)) {
    if (name !== ".git") rmSync(join(scratch, name), { recursive: true });
  }
  const leftOut = (path: string): boolean =>
    /^(\.git|\.netlify|node_modules)$/.test(basename(path));
  for (const name of readdirSync(site)) {
    cpSync(join(site, name), join(copy, name), {
      recursive: true,
      filter: (path) => !leftOut(path),
    });
  }
  linkPackages(site, copy, state);

  const log = [
    "log",
    "--all",
    "--name-only",
    "-z",
    "--format=",
    "--invert-grep",
    `--grep=^${COPY_MESSAGE}$`,
  ];
  const threads = new Set((await git(scratch, ...log)).split("\0").filter(Boolean));
  if (threads.size > 0) await git(scratch, "checkout", "HEAD", "--", ...threads);
  await git(scratch, "add", "--all");
  await git(scratch, "commit", "--quiet", "--allow-empty", "--message", COPY_MESSAGE);
  return copy;
}

function linkPackages(site: string, copy: string, state: string): void {
  const link = (target: string, path: string): void => {
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    symlinkSync(target, path, "junction");
  };
  let owner = site;
  while (!existsSync(join(owner, "node_modules")) && dirname(owner) !== owner)
    owner = dirname(owner);
  if (dirname(owner) !== owner) link(join(owner, "node_modules"), join(copy, "node_modules"));
  // For the example blog, which finds Postbag by being inside it.
  const postbag = dirname(createRequire(import.meta.url).resolve("#package"));
  link(postbag, join(state, "node_modules", "postbag"));
}
