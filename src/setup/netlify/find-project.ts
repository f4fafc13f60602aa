import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { readOptional, relativePath, repositoryRoot } from "../../base/files.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import type { ConnectContext } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { NetlifyAccount, TokenRefused } from "./api-client.ts";
import type { Project } from "./api-shapes.ts";

const TOKENS_URL = "https://app.netlify.com/user/applications#personal-access-tokens";

/** Signs in to Netlify, and finds the project that deploys this repository. */
export async function findProject(
  context: ConnectContext,
): Promise<{ account: NetlifyAccount; project: Project }> {
  const { dialogue, repo } = context;
  const { account, projects } = await signIn(context);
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

async function signIn({
  dialogue,
  accountToken,
}: ConnectContext): Promise<{ account: NetlifyAccount; projects: Project[] }> {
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
      return { account, projects: await account.projects() };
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
  const state = readOptional(".netlify/state.json", parseJson);
  const linked = projects.filter(({ id }) => isRecord(state) && state.siteId === id);
  const inFolder = (folder: string): Project[] => projects.filter(({ base }) => base === folder);
  // A base directory may also be set in netlify.toml, and then the API reports none.
  const likely = [linked, inFolder(relativePath(repositoryRoot("."), ".")), inFolder("")];
  return likely.find((group) => group.length > 0) ?? [];
}

async function chooseAmong(projects: Project[], context: ConnectContext): Promise<Project> {
  const { dialogue, repo } = context;
  const [match, another] = projectsOfSite(projects, context);
  if (match && !another) return match;
  const labels = projects.map(({ id, name, url, branch = "unknown", base }): [string, string] => [
    id,
    `${name}, at ${url}, from the branch ${branch}${base && ` and the folder ${base}`}`,
  ]);
  const question = `Of the projects that deploy ${repo}, which is this site's?`;
  const id =
    dialogue.mayAsk && (await dialogue.choose(question, [...labels, ["", "None of these"]]));
  const chosen = projects.find((project) => project.id === id);
  if (chosen) return chosen;
  const lines = labels.map(([, label]) => label);
  throw new Stop(
    [question, ...lines, "Name one with --site <its address>. Nothing was changed."].join("\n"),
  );
}
