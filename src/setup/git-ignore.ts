import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { relativePath, repositoryRoot } from "../base/files.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { appended, type Plan } from "./plan.ts";

/** Plans a .gitignore that hides generated folders, and no file that the host needs. Plan all files first. */
export function planGitIgnore(plan: Plan): void {
  const folders = plan.ignoredFolders;
  const tarballs = readdirSync(".").filter((name) => /^postbag-.*\.tgz$/.test(name));
  const planned = plan.files.map((file) => relativePath(".", file));
  const willExist = (file: string): boolean => existsSync(file) || planned.includes(file);
  const needed = [...new Set([...PACKAGE_FILES, ...tarballs, ...planned])];
  const hidden = ignoredByGit(needed.filter((file) => !file.startsWith("../") && willExist(file)));
  const task = `Git ignored ${hidden.join(" and ")}, which your host needs. .gitignore now lets that through: commit it with the rest.`;
  if (hidden.length > 0) plan.ownerTasks.push(task);
  // A `!` line lets a file through. Postbag's tarball gets a wildcard, as its name changes with each update.
  const exceptions = hidden.map((file) => `!/${tarballs.includes(file) ? "postbag-*.tgz" : file}`);
  function addMissingLines(text: string): string {
    const newFolders = folders.filter((folder) => !mentions(text, folder));
    const newExceptions = exceptions.filter((line) => !text.includes(`${line}\n`));
    const lines = [...newFolders.map((folder) => `${folder}/`), ...newExceptions];
    return lines.reduce((all, line) => appended(all, `${line}\n`), text);
  }
  const byHand = `Add ${[...folders, ...exceptions].join(" and ")} to .gitignore.`;
  plan.edit(".gitignore", addMissingLines, byHand);
}

/** Whether each segment of a folder's path appears in some pattern of a .gitignore. Comments do not count. */
function mentions(gitignore: string, folder: string): boolean {
  const names = gitignore.replace(/^#.*/gm, "").split(/[\s/*!]+/);
  return folder.split("/").every((segment) => names.includes(segment));
}

/** Returns the files that git ignores. Git needs a repository for this, so a temporary one may be made. */
function ignoredByGit(files: string[]): string[] {
  const input = files.join("\0");
  function check(...options: string[]): string[] {
    const args = [...options, "check-ignore", "-z", "--stdin"];
    const { status, stdout } = spawnSync("git", args, { input, encoding: "utf8" });
    return status === 0 ? stdout.split("\0").filter(Boolean) : [];
  }
  if (existsSync(join(repositoryRoot("."), ".git"))) return check();
  const tempRepository = mkdtempSync(join(tmpdir(), "postbag-git-"));
  try {
    spawnSync("git", ["init", "--quiet", "--bare", tempRepository]);
    return check(`--git-dir=${tempRepository}`, "--work-tree=.");
  } finally {
    rmSync(tempRepository, { recursive: true });
  }
}
