import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { readOptional, relativePath, repositoryRoot } from "../../base/files.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import { Problem } from "../../base/problem.ts";
import { forgeName } from "../../settings/settings.ts";
import type { ConnectContext } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { NetlifyAccount, TokenRefused } from "./api-client.ts";
import type { Project } from "./api-shapes.ts";

const TOKENS_URL = "https://app.netlify.com/user/applications#personal-access-tokens";

/** Signs in to Netlify, and finds the project that deploys this repository. */
export async function findProject(
  context: ConnectContext,
): Promise<{ account: NetlifyAccount; project: Project }> {
  const { dialogue, repo, giteaUrl } = context;
  if (giteaUrl) {
    throw new Problem(
      `Netlify cannot build from ${forgeName(giteaUrl)}, so connect cannot deploy there. To run Postbag in a ` +
        "Worker beside the site, first run: npx postbag init --host github-pages",
    );
  }
  const [account, projects] = await signIn(context);
  let candidates = projectsOfRepo(projects, context);
  while (candidates.length === 0) {
    await dialogue.waitForOwner(
      `No project of this Netlify account deploys ${repo}.\n` +
        "Import the repository at https://app.netlify.com/start, or link it in your project's build settings.",
    );
    candidates = projectsOfRepo(await account.projects(), context);
  }
  const project = await chooseAmong(candidates, context);
  return { account, project: await account.project(project.id) };
}

/** Asks for a token until Netlify accepts one. Returns the account and all its projects. */
async function signIn(context: ConnectContext): Promise<[NetlifyAccount, Project[]]> {
  const { dialogue, accountToken } = context;
  const { apiUrl } = readNetlifySettings(process.env).account;
  // The token from the environment gets the first try. After a refusal, the owner is asked for another.
  for (let token = accountToken; ; token = undefined) {
    if (!token) {
      dialogue.say(
        `To set the project up, Postbag needs a token for your Netlify account:\n${TOKENS_URL}\n` +
          "It is used for this run alone and is stored nowhere, so a short life will do.",
      );
      if (!dialogue.mayAsk)
        throw new Stop("Put such a token in NETLIFY_AUTH_TOKEN. Nothing was changed.");
    }
    try {
      token ??= await dialogue.askSecret("Paste the Netlify token:");
      const account = new NetlifyAccount(apiUrl, token);
      return [account, await account.projects()];
    } catch (error) {
      if (!(error instanceof TokenRefused)) throw error;
      dialogue.say(error.message, "bad");
    }
  }
}

function projectsOfRepo(projects: Project[], { repo }: ConnectContext): Project[] {
  return projects.filter((project) => project.repo === repo.toLowerCase());
}

// A repository may have several projects, and even its only project may be for another site in it.
/** Picks the projects that match this site: by its URL if given, else by Netlify's local link or the folder. */
function projectsOfSite(projects: Project[], { givenUrl }: ConnectContext): Project[] {
  const withoutWww = (host = ""): string => host.replace(/^www\./, "");
  const wanted = withoutWww(URL.parse(givenUrl ?? "")?.host);
  if (wanted) return projects.filter(({ hostNames }) => hostNames.map(withoutWww).includes(wanted));
  const cliState = readOptional(".netlify/state.json", parseJson);
  const linked = projects.filter(({ id }) => isRecord(cliState) && cliState.siteId === id);
  if (linked.length > 0) return linked;
  const siteFolder = relativePath(repositoryRoot("."), ".");
  const inSiteFolder = projects.filter(({ base }) => base === siteFolder);
  // A project's base directory may also be set in netlify.toml, and then the API reports none.
  return inSiteFolder.length > 0 ? inSiteFolder : projects.filter(({ base }) => base === "");
}

async function chooseAmong(projects: Project[], context: ConnectContext): Promise<Project> {
  const { dialogue, repo } = context;
  const [match, another] = projectsOfSite(projects, context);
  if (match && !another) return match;
  const labelOf = ({ name, url, branch = "unknown", base }: Project): string =>
    `${name}, at ${url}, from the branch ${branch}${base && ` and the folder ${base}`}`;
  const answers = projects.map((project): [string, string] => [project.id, labelOf(project)]);
  const question = `Of the projects that deploy ${repo}, which is this site's?`;
  const id =
    dialogue.mayAsk && (await dialogue.choose(question, [...answers, ["", "None of these"]]));
  const chosen = projects.find((project) => project.id === id);
  if (chosen) return chosen;
  const advice = "Name one with --site <its address>. Nothing was changed.";
  throw new Stop([question, ...projects.map(labelOf), advice].join("\n"));
}
