import { existsSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import type { HostName } from "../../cli/host-names.ts";
import { Stop } from "../../cli/prompts.ts";
import { git } from "../../services/git.ts";
import { NOT_PAGES } from "../build-recipe.ts";
import { ELEVENTY_CONFIGS } from "../generators/known-generators.ts";
import { changedSince, gitHubRemote, pushedCommit, type Remote } from "../git-remote.ts";
import { WORKFLOWS } from "../github-pages/find-workflow.ts";
import { withLines } from "../plan.ts";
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
  { dialogue, remote, repo }: Start,
  branch: string,
): Promise<string | undefined> {
  const atRoot = (name: string): string => relative(".", join(repositoryRoot("."), name));
  const files = [
    ...NOT_PAGES.filter((name) => name !== "node_modules" && name !== "_comments"),
    ...readdirSync(".").filter((name) => name.endsWith(".tgz")),
    ...ELEVENTY_CONFIGS,
    ...["Gemfile", "_config.yml", ".nvmrc", ".npmrc"],
    atRoot("netlify.toml"),
    atRoot(WORKFLOWS),
  ].filter((file) => existsSync(file));
  // Where git knows of no push at all, --yes can only take the last commit to be pushed.
  const pushed = (await pushedCommit(remote, branch)) ?? (!dialogue.mayAsk && "HEAD");
  const unpushed = pushed ? await changedSince(pushed, files).catch(() => files) : files;
  if (unpushed.length === 0) return undefined;
  const names = new Set(unpushed.map((file) => file.replace(/(?<=netlify\/).*/, "")));
  return withLines(
    `The branch ${branch} of https://github.com/${repo} does not have these as they are here.\n` +
      `In another terminal, commit them with the rest of your changes, pull if need be, and push:`,
    [...names].join("\n"),
  );
}

export async function checkSettingsFile(
  dialogue: Dialogue,
  settingsFile: string,
  host: HostName,
): Promise<void> {
  // Only there is the site built from this folder. Some generators copy all but dot files.
  if (host === "cloudflare" && !/(^|\/)\./.test(relativePath(".", settingsFile))) {
    throw new Stop(
      `The build could publish ${settingsFile}, which has secrets. Move it out of the site's folder.`,
    );
  }
  const seenByGit = ["ls-files", "--cached", "--others", "--exclude-standard", "--", settingsFile];
  if (await git(".", ...seenByGit).catch(() => "")) {
    dialogue.say(
      `${settingsFile} has secrets, and git does not ignore it. Move it out of the repository before you commit.`,
      "warn",
    );
  }
}
