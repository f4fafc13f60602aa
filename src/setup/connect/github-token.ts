import { withQuery } from "../../base/addresses.ts";
import { findingOf, type Finding } from "../../checks/findings.ts";
import { checkRepository } from "../../checks/services.ts";
import { defaultBranch, hasBranch } from "../../services/github/about.ts";
import { githubRepository } from "../../services/github/repository.ts";
import { forgeName } from "../../settings/settings.ts";
import { withLines } from "../plan.ts";
import type { NewSettings, Values } from "./destination.ts";
import { Stop } from "./dialogue.ts";

/** Checks the repository's token that was given, or asks the owner for a token until one works. */
export async function gatherGitHubToken(newSettings: NewSettings): Promise<void> {
  const { dialogue, given, giteaUrl } = newSettings.context;
  if (given.POSTBAG_GITHUB_TOKEN) {
    const values = await valuesFor(newSettings, given.POSTBAG_GITHUB_TOKEN);
    Object.assign(newSettings.changes, values);
    if (dialogue.show(await checkWriteAccess(newSettings, values))) return;
  }
  const { repo } = newSettings.settings().github;
  dialogue.say(giteaUrl ? giteaInstructions(giteaUrl, repo) : gitHubInstructions(repo));
  if (!dialogue.mayAsk)
    throw new Stop("Put such a token in POSTBAG_GITHUB_TOKEN. Nothing was changed.");
  for (;;) {
    const token = await dialogue.askSecret(
      giteaUrl ? "Paste that token:" : "Paste the GitHub token:",
    );
    const values = await valuesFor(newSettings, token);
    if (await newSettings.tryAnswers(values, () => checkWriteAccess(newSettings, values))) return;
    const permission = giteaUrl ? "repository: Read and Write" : "Contents: Read and write";
    dialogue.say(`See that the token is for this repository, with ${permission}.`);
  }
}

function giteaInstructions(url: string, repo: string): string {
  return withLines(
    `Postbag needs an access token of ${forgeName(url)}, to commit the comments that you approve.`,
    `${url}/user/settings/applications

Under its permissions, choose only repository → Read and Write.
Such a token reaches all of its owner's repositories. It is safer to make it
as a second user, who has write access to ${repo} alone.`,
  );
}

function gitHubInstructions(repo: string): string {
  const [owner, name = ""] = repo.split("/");
  // GitHub allows 40 characters in a token's name, and has no parameter for the repository.
  const link = withQuery("https://github.com/settings/personal-access-tokens/new", {
    name: `Postbag ${name}`.slice(0, 40),
    target_name: owner,
    expires_in: 366,
    contents: "write",
  });
  return withLines(
    "Postbag needs a GitHub token, to commit the comments that you approve.",
    `${link}

The link should fill in all but the repository. See that the form has:
Repository access: Only select repositories → ${repo}
Permissions: Contents → Read and write

By hand, it is under Settings → Developer settings →
Personal access tokens → Fine-grained tokens.`,
  );
}

async function checkWriteAccess(newSettings: NewSettings, values: Values): Promise<Finding[]> {
  const settings = newSettings.settings(values);
  const repository = githubRepository(settings.github);
  return [
    await findingOf(repository.name, () =>
      checkRepository({ repository, settings }, { tryWrite: true }),
    ),
  ];
}

/** Whether any stored token is GitHub's, and must not be sent to the repository's new server. */
export function isMovingToGitea({ context, destination }: NewSettings): boolean {
  return context.giteaUrl !== undefined && !destination.stored.has("POSTBAG_GITHUB_API_URL");
}

/**
 * A secret cannot be compared with the checkout, so one that names the repository is stored anew with the
 * token. The checkout could be a fork's, so this needs an owner who will be asked, or an evident move.
 */
function renewedPlace(newSettings: NewSettings): Values {
  if (!newSettings.context.dialogue.mayAsk && !isMovingToGitea(newSettings)) return {};
  const { stored } = newSettings.destination;
  const { repo, apiUrl = "https://api.github.com" } = newSettings.settings().github;
  const place = Object.entries({ POSTBAG_GITHUB_REPO: repo, POSTBAG_GITHUB_API_URL: apiUrl });
  return Object.fromEntries(
    place.filter(([name]) => stored.has(name) && stored.get(name) === undefined),
  );
}

/** Returns the settings to store: the token, and the branch if the host does not deploy GitHub's default. */
async function valuesFor(newSettings: NewSettings, token: string): Promise<Values> {
  const values = { POSTBAG_GITHUB_TOKEN: token, ...renewedPlace(newSettings) };
  const { branch } = newSettings.destination;
  const { github } = newSettings.settings(values);
  if (!branch || !github.token || newSettings.has("POSTBAG_GITHUB_BRANCH")) return values;
  const repoDefault = await defaultBranch(github);
  if (!repoDefault || repoDefault === branch) return values;
  if (await hasBranch(github, branch)) return { ...values, POSTBAG_GITHUB_BRANCH: branch };
  throw new Stop(
    `The site is set to be deployed from “${branch}”, and ${github.repo} has no such branch.\n` +
      `Push it, or have ${repoDefault} deployed instead. Nothing was changed.`,
  );
}
