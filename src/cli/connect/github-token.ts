import { withQuery } from "../../base/addresses.ts";
import { withLines } from "../../build/setup/plan.ts";
import { checkRepository } from "../../moderation/checks/set-up.ts";
import { findingOf } from "../../ports/findings.ts";
import { defaultBranch } from "../../services/github/about.ts";
import { githubRepository } from "../../services/github/repository.ts";
import type { Values } from "./destination.ts";
import type { Gathered } from "./gathered.ts";
import { Stop } from "./prompts.ts";

/** Checks the token that was given, or asks for one until it works. */
export async function gatherGitHubToken(gathered: Gathered): Promise<void> {
  const { dialogue, given } = gathered.start;
  if (given.POSTBAG_GITHUB_TOKEN && (await tryToken(gathered, given.POSTBAG_GITHUB_TOKEN))) return;
  dialogue.say(whereToGetOne(gathered.settings().github.repo));
  if (!dialogue.mayAsk)
    throw new Stop("Put such a token in POSTBAG_GITHUB_TOKEN. Nothing was changed.");
  while (!(await tryToken(gathered, await dialogue.askSecret("Paste the GitHub token:"))));
}

function whereToGetOne(repo: string): string {
  const [owner, name = ""] = repo.split("/");
  // GitHub takes 40 characters for the name, and has no parameter for the repository.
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

async function tryToken(gathered: Gathered, token: string): Promise<boolean> {
  const withToken = { POSTBAG_GITHUB_TOKEN: token };
  const values = { ...withToken, ...(await branchSetting(gathered, withToken)) };
  return gathered.tryOut(values, async () => {
    const settings = gathered.settings(values);
    const repository = githubRepository(settings.github);
    const finding = await findingOf("GitHub", () => checkRepository({ repository, settings }));
    return gathered.start.dialogue.show([finding]);
  });
}

/** The setting is needed only where the host deploys another branch than GitHub's default. */
async function branchSetting(gathered: Gathered, withToken: Values): Promise<Values> {
  const { branch } = gathered.destination;
  if (!branch || gathered.has("POSTBAG_GITHUB_BRANCH")) return {};
  const usual = await defaultBranch(gathered.settings(withToken).github);
  return usual === branch ? {} : { POSTBAG_GITHUB_BRANCH: branch };
}
