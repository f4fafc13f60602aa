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
import { basename, dirname, join } from "node:path";
import { git } from "../../netlify/lib/services/git.ts";

const COPY_MESSAGE = "Copy the site";

/** A git repository with the site as it is now, and the comments approved in earlier runs. */
export async function scratchCopy(site: string, state: string, output: string): Promise<string> {
  const scratch = join(state, "repository");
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
  writeFileSync(join(scratch, ".git/info/exclude"), `/node_modules\n/${output}\n`);

  for (const name of readdirSync(scratch)) {
    if (name !== ".git") rmSync(join(scratch, name), { recursive: true });
  }
  const leftOut = (path: string): boolean =>
    /^(\.git|\.netlify|node_modules)$/.test(basename(path));
  for (const name of readdirSync(site)) {
    cpSync(join(site, name), join(scratch, name), {
      recursive: true,
      filter: (path) => !leftOut(path),
    });
  }
  linkPackages(site, scratch);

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
  return scratch;
}

function linkPackages(site: string, scratch: string): void {
  const link = (target: string, path: string): void => {
    mkdirSync(dirname(path), { recursive: true });
    rmSync(path, { force: true });
    symlinkSync(target, path, "junction");
  };
  let owner = site;
  while (!existsSync(join(owner, "node_modules")) && dirname(owner) !== owner)
    owner = dirname(owner);
  if (dirname(owner) !== owner) link(join(owner, "node_modules"), join(scratch, "node_modules"));
  // For the example blog, which finds Postbag by being inside it.
  const postbag = dirname(createRequire(import.meta.url).resolve("#package"));
  link(postbag, join(scratch, "..", "node_modules", "postbag"));
}
