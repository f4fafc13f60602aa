import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { relativePath, repositoryRoot } from "../base/files.ts";
import { PACKAGE_FILES } from "./node-tools.ts";
import { appended, type Plan } from "./plan.ts";

/** Updates .gitignore so that it hides no file that the host needs. Call it last, to cover planned files. */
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
    const listed = text.replace(/^#.*/gm, "").split(/[\s/*!]+/);
    const isListed = (folder: string): boolean =>
      folder.split("/").every((name) => listed.includes(name));
    const missing = folders.filter((folder) => !isListed(folder)).map((folder) => `${folder}/`);
    const lines = [...missing, ...exceptions.filter((line) => !text.includes(`${line}\n`))];
    return lines.reduce((all, line) => appended(all, `${line}\n`), text);
  }
  const byHand = `Add ${[...folders, ...exceptions].join(" and ")} to .gitignore.`;
  plan.edit(".gitignore", change, byHand);
}

/** Returns the files that git ignores. Git needs a repository for this, so a temporary one may be made. */
function ignoredByGit(files: string[]): string[] {
  function check(...options: string[]): string[] {
    const { status, stdout } = spawnSync("git", [...options, "check-ignore", "-z", "--stdin"], {
      input: files.join("\0"),
      encoding: "utf8",
    });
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
