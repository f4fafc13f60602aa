import { existsSync, readdirSync } from "node:fs";
import { relative } from "node:path";
import { escapeRegExp } from "../../base/text.ts";
import { OPTIONS_FILE } from "../../build/options-file.ts";
import { git } from "../../services/git.ts";
import { giteaUrlOf } from "../../settings/settings.ts";
import { ELEVENTY_CONFIGS } from "../generators/known-generators.ts";
import { changedSince, pushedCommit, type Remote } from "../git-remote.ts";
import { PACKAGE_FILES } from "../node-tools.ts";
import { withLines } from "../plan.ts";
import type { ConnectContext } from "./destination.ts";
import type { Dialogue } from "./dialogue.ts";

/* Checks on the owner's git checkout. `connect` never commits or pushes, so it asks the owner to do so. */

const SETUP_FILES = [...PACKAGE_FILES, OPTIONS_FILE, ...ELEVENTY_CONFIGS];
const TOOL_FILES = ["Gemfile", "_config.yml", ".nvmrc", ".npmrc"];

export async function findRepository(
  dialogue: Dialogue,
  findRemote: () => Promise<Remote | undefined>,
  givenRepo?: string,
): Promise<Remote> {
  for (;;) {
    const remote = await findRemote();
    const giteaUrl = remote?.giteaUrl ?? giteaUrlOf(process.env.POSTBAG_GITHUB_API_URL?.trim());
    if (givenRepo) return { name: remote?.name ?? "origin", repo: givenRepo, giteaUrl };
    if (remote?.caution) dialogue.say(remote.caution, "warn");
    if (remote) return remote;
    await dialogue.waitForOwner(
      "Postbag keeps comments in the site's repository on GitHub, Gitea or Forgejo, and this folder has no remote there.\n" +
        "Make one at https://github.com/new, and push the site to it as that page says.\n" +
        "If your Gitea or Forgejo was not recognised, set POSTBAG_GITHUB_API_URL to its address with /api/v1.",
    );
  }
}

/** Returns an instruction to push, if the remote lacks the current version of a setup file or of `moreFiles`. */
export async function pushInstruction(
  { dialogue, remote, repo, giteaUrl, files: hostFiles }: ConnectContext,
  branch: string,
  moreFiles: string[] = [],
): Promise<string | undefined> {
  const tarballs = readdirSync(".").filter((name) => name.endsWith(".tgz"));
  const files = [...hostFiles, ...moreFiles, ...SETUP_FILES, ...tarballs, ...TOOL_FILES]
    .map((file) => relative(".", file))
    .filter((file) => existsSync(file));
  // If git knows of no push and nobody can be asked (--yes), assume that the last commit was pushed.
  const lastPush = (await pushedCommit(remote, branch)) ?? (dialogue.mayAsk ? undefined : "HEAD");
  const unpushed = lastPush ? await changedSince(lastPush, files).catch(() => files) : files;
  if (unpushed.length === 0) return undefined;
  // A host's folder is listed once, not file by file, so whatever follows its name in a path is cut off.
  const insideHostFolder = new RegExp(`(?<=(?:${hostFiles.map(escapeRegExp).join("|")})/).*`);
  const names = new Set(unpushed.map((file) => file.replace(insideHostFolder, "")));
  return withLines(
    `The branch ${branch} of ${giteaUrl ?? "https://github.com"}/${repo} does not have these as they are here.\n` +
      `In another terminal, commit them with the rest of your changes, pull if need be, and push:`,
    [...names].join("\n"),
  );
}

export async function warnIfInRepository(dialogue: Dialogue, settingsFile: string): Promise<void> {
  const seenByGit = ["ls-files", "--cached", "--others", "--exclude-standard", "--", settingsFile];
  if (await git(".", ...seenByGit).catch(() => "")) {
    const warning = `${settingsFile} has secrets, and git does not ignore it. Move it out of the repository before you commit.`;
    dialogue.say(warning, "warn");
  }
}
