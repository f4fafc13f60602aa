import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { readOptional, relativePath, repositoryRoot } from "../../base/files.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import type { ConnectContext } from "../connect/destination.ts";
import { Stop } from "../connect/dialogue.ts";
import { NetlifyAccount, TokenRefused } from "./api-client.ts";
import type { Project } from "./api-shapes.ts";

const TOKENS = "https://app.netlify.com/user/applications#personal-access-tokens";

/** Signs in to Netlify, and finds the project that deploys this repository. */
export async function findProject(
  start: ConnectContext,
): Promise<{ account: NetlifyAccount; project: Project }> {
  const { dialogue, repo } = start;
  const { account, projects } = await signIn(start);
  let candidates = candidatesAmong(projects, start);
  while (candidates.length === 0) {
    await dialogue.waitForOwner(
      `No project of this Netlify account deploys ${repo}.\n` +
        "Import the repository at https://app.netlify.com/start, or link it in your project's build settings.",
    );
    candidates = candidatesAmong(await account.projects(), start);
  }
  const project = await chooseAmong(candidates, start);
  return { account, project: await account.project(project.id) };
}

async function signIn({
  dialogue,
  accountToken,
}: ConnectContext): Promise<{ account: NetlifyAccount; projects: Project[] }> {
  const { apiUrl } = readNetlifySettings(process.env).account;
  for (let token = accountToken; ; token = undefined) {
    if (!token) {
      dialogue.say(
        `To set the project up, Postbag needs a token for your Netlify account:\n${TOKENS}\n` +
          "It is used for this run alone and is stored nowhere, so a short life will do.",
      );
      if (!dialogue.mayAsk)
        throw new Stop("Put such a token in NETLIFY_AUTH_TOKEN. Nothing was changed.");
    }
    try {
      const account = new NetlifyAccount(
        apiUrl,
        token ?? (await dialogue.askSecret("Paste the Netlify token:")),
      );
      return { account, projects: await account.projects() };
    } catch (error) {
      if (!(error instanceof TokenRefused)) throw error;
      dialogue.say(error.message, "bad");
    }
  }
}

function candidatesAmong(projects: Project[], { repo }: ConnectContext): Project[] {
  return projects.filter((project) => project.repo === repo.toLowerCase());
}

/** One repository may have several projects, and even its only one may be for another site in it. */
function fittingAmong(projects: Project[], { address }: ConnectContext): Project[] {
  const bare = (host = ""): string => host.replace(/^www\./, "");
  const named = bare(URL.parse(address ?? "")?.host);
  if (named) return projects.filter(({ hostNames }) => hostNames.map(bare).includes(named));
  const state = readOptional(".netlify/state.json", parseJson);
  const linked = projects.filter(({ id }) => isRecord(state) && state.siteId === id);
  const inFolder = (folder: string): Project[] => projects.filter(({ base }) => base === folder);
  // A base directory may also be set in netlify.toml, and then Netlify does not tell of it.
  const likely = [linked, inFolder(relativePath(repositoryRoot("."), ".")), inFolder("")];
  return likely.find((some) => some.length > 0) ?? [];
}

async function chooseAmong(projects: Project[], start: ConnectContext): Promise<Project> {
  const { dialogue, repo } = start;
  const [fitting, another] = fittingAmong(projects, start);
  if (fitting && !another) return fitting;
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
