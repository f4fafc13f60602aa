import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { relativePath, repositoryRoot } from "../base/files.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { appended, type Plan } from "./plan.ts";

/** Comes last in a plan, since it sees to it that the host gets the plan's other files. */
export function planGitIgnore(plan: Plan): void {
  const folders = plan.ignoredFolders;
  const tarballs = readdirSync(".").filter((name) => /^postbag-.*\.tgz$/.test(name));
  const planned = plan.files.map((file) => relativePath(".", file));
  const needed = [...PACKAGE_FILES, ...tarballs, ...planned].filter(
    (file) => !file.startsWith("../") && (existsSync(file) || planned.includes(file)),
  );
  const hidden = ignoredByGit([...new Set(needed)]);
  if (hidden.length > 0) {
    plan.ownerTasks.push(
      `Git ignored ${hidden.join(" and ")}, which your host needs. .gitignore now lets that through: commit it with the rest.`,
    );
  }
  // The tarball's name changes with each update.
  const exceptions = hidden.map((file) => `!/${tarballs.includes(file) ? "postbag-*.tgz" : file}`);
  function change(text: string): string {
    const lacking = folders.filter((name) => !text.includes(name)).map((name) => `${name}/`);
    const lines = [...lacking, ...exceptions.filter((line) => !text.includes(`${line}\n`))];
    return lines.reduce((all, line) => appended(all, `${line}\n`), text);
  }
  plan.edit(
    ".gitignore",
    change,
    `Add ${[...folders, ...exceptions].join(" and ")} to .gitignore.`,
  );
}

/** A site that is in no repository yet is lent an empty one, so that git can read its rules. */
function ignoredByGit(files: string[]): string[] {
  function check(...options: string[]): string[] {
    const { status, stdout } = spawnSync("git", [...options, "check-ignore", "-z", "--stdin"], {
      input: files.join("\0"),
      encoding: "utf8",
    });
    return status === 0 ? stdout.split("\0").filter(Boolean) : [];
  }
  if (existsSync(join(repositoryRoot("."), ".git"))) return check();
  const lent = mkdtempSync(join(tmpdir(), "postbag-git-"));
  try {
    spawnSync("git", ["init", "--quiet", "--bare", lent]);
    return check(`--git-dir=${lent}`, "--work-tree=.");
  } finally {
    rmSync(lent, { recursive: true });
  }
}
