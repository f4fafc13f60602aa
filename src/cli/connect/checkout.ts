import { existsSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { repositoryRoot } from "../../base/files.ts";
import { ELEVENTY_CONFIGS } from "../../build/generators.ts";
import { withLines } from "../../build/setup/plan.ts";
import { WORKFLOWS } from "../../cloudflare/setup/own-workflow.ts";
import { git } from "../../services/git.ts";
import { NOT_PAGES } from "../build-recipe.ts";
import { gitHubRemote, unpushedOf, type Remote } from "../git-remote.ts";
import type { Start } from "./destination.ts";
import type { Dialogue } from "./dialogue.ts";

/* What only the owner may do to their repository. `connect` never commits or pushes. */

export async function findRepository(dialogue: Dialogue, named?: string): Promise<Remote> {
  for (;;) {
    const found = await gitHubRemote();
    if (named) return { name: found?.name ?? "origin", repo: named };
    if (found) return found;
    await dialogue.waitForOwner(
      "Postbag keeps comments in the site's repository on GitHub, and this folder has no remote there.\n" +
        "Make one at https://github.com/new, and push the site to it as that page says.",
    );
  }
}

/** What to tell the owner, if GitHub lacks any of the files that set Postbag up. */
export async function pushTask(
  { remote, repo }: Start,
  branch: string,
): Promise<string | undefined> {
  const atRoot = (name: string): string => relative(".", join(repositoryRoot("."), name));
  const files = [
    ...NOT_PAGES.filter((name) => name !== "node_modules" && name !== "_comments"),
    ...readdirSync(".").filter((name) => name.endsWith(".tgz")),
    ...ELEVENTY_CONFIGS,
    "Gemfile",
    atRoot("netlify.toml"),
    atRoot(WORKFLOWS),
  ].filter((file) => existsSync(file));
  const unpushed = await unpushedOf(files, remote, branch).catch(() => files);
  if (unpushed.length === 0) return undefined;
  const names = new Set(unpushed.map((file) => file.replace(/(?<=^netlify\/).*/, "")));
  return withLines(
    `The branch ${branch} of https://github.com/${repo} does not have these as they are here.\n` +
      `In another terminal, commit them with the rest of your changes, and push:`,
    [...names].join("\n"),
  );
}

export async function warnOfSecretsInGit(dialogue: Dialogue, settingsFile: string): Promise<void> {
  const seenByGit = ["ls-files", "--cached", "--others", "--exclude-standard", "--", settingsFile];
  if (await git(".", ...seenByGit).catch(() => "")) {
    dialogue.say(
      `${settingsFile} has secrets, and git does not ignore it. Move it out of the repository before you commit.`,
      "warn",
    );
  }
}
