import { withQuery } from "../../base/addresses.ts";
import { findingOf, type Finding } from "../../checks/findings.ts";
import { checkRepository } from "../../checks/services.ts";
import { defaultBranch, hasBranch } from "../../services/github/about.ts";
import { githubRepository } from "../../services/github/repository.ts";
import { withLines } from "../plan.ts";
import type { Values } from "./destination.ts";
import { Stop } from "./dialogue.ts";
import type { Gathered } from "./new-settings.ts";

/** Checks the token that was given, or asks for one until it works. */
export async function gatherGitHubToken(gathered: Gathered): Promise<void> {
  const { dialogue, given } = gathered.start;
  if (given.POSTBAG_GITHUB_TOKEN) {
    const values = await valuesFor(gathered, given.POSTBAG_GITHUB_TOKEN);
    Object.assign(gathered.changes, values);
    if (dialogue.show(await check(gathered, values))) return;
  }
  dialogue.say(whereToGetOne(gathered.settings().github.repo));
  if (!dialogue.mayAsk)
    throw new Stop("Put such a token in POSTBAG_GITHUB_TOKEN. Nothing was changed.");
  for (;;) {
    const values = await valuesFor(gathered, await dialogue.askSecret("Paste the GitHub token:"));
    if (await gathered.tryAnswers(values, () => check(gathered, values))) return;
    dialogue.say("See that the token is for this repository, with Contents: Read and write.");
  }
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

async function check(gathered: Gathered, values: Values): Promise<Finding[]> {
  const settings = gathered.settings(values);
  const repository = githubRepository(settings.github);
  return [
    await findingOf("GitHub", () => checkRepository({ repository, settings }, { tryWrite: true })),
  ];
}

/** The branch is a setting only where the host deploys another than GitHub's default. */
async function valuesFor(gathered: Gathered, token: string): Promise<Values> {
  const values = { POSTBAG_GITHUB_TOKEN: token };
  const { branch } = gathered.destination;
  const { github } = gathered.settings(values);
  if (!branch || !github.token || gathered.has("POSTBAG_GITHUB_BRANCH")) return values;
  const usual = await defaultBranch(github);
  if (!usual || usual === branch) return values;
  if (await hasBranch(github, branch)) return { ...values, POSTBAG_GITHUB_BRANCH: branch };
  throw new Stop(
    `The site is set to be deployed from “${branch}”, and ${github.repo} has no such branch.\n` +
      `Push it, or have ${usual} deployed instead. Nothing was changed.`,
  );
}
