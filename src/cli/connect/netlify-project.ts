import { NetlifyAccount, TokenRefused } from "../../../netlify/setup/account.ts";
import type { Project } from "../../../netlify/setup/api-shapes.ts";
import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { relativePath, repositoryRoot } from "../../base/files.ts";
import { isRecord, parseJson } from "../../base/json.ts";
import { readOptional } from "../../base/user-files.ts";
import type { Start } from "./destination.ts";
import { Stop } from "./prompts.ts";

const TOKENS = "https://app.netlify.com/user/applications#personal-access-tokens";

/** Signs in to Netlify, and finds the project that deploys this repository. */
export async function findProject(
  start: Start,
  givenToken: string | undefined,
): Promise<{ account: NetlifyAccount; project: Project }> {
  const { dialogue, repo } = start;
  const { account, projects } = await signIn(start, givenToken);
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

async function signIn(
  { dialogue }: Start,
  givenToken: string | undefined,
): Promise<{ account: NetlifyAccount; projects: Project[] }> {
  const { apiUrl } = readNetlifySettings(process.env).account;
  for (let token = givenToken; ; token = undefined) {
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

/** One repository may have several projects. Each clue narrows them down, if any fits it. */
function candidatesAmong(projects: Project[], { repo, address }: Start): Project[] {
  const folder = relativePath(repositoryRoot("."), ".");
  const linked = readOptional(".netlify/state.json", parseJson);
  const clues: ((project: Project) => boolean)[] = [
    ({ hostNames }) => hostNames.includes(URL.parse(address ?? "")?.host ?? ""),
    ({ id }) => isRecord(linked) && linked.siteId === id,
    ({ base }) => base === folder,
  ];
  const ofRepository = projects.filter((project) => project.repo === repo.toLowerCase());
  return clues.reduce((left, fits) => (left.some(fits) ? left.filter(fits) : left), ofRepository);
}

async function chooseAmong(projects: Project[], { dialogue, repo }: Start): Promise<Project> {
  const labels = projects.map(({ id, name, url, branch }): [string, string] => [
    id,
    `${name}, at ${url}, from the branch ${branch ?? "unknown"}`,
  ]);
  const question = `Several projects deploy ${repo}.`;
  const id =
    projects.length === 1
      ? projects[0]?.id
      : dialogue.mayAsk && (await dialogue.choose(question, labels));
  const chosen = projects.find((project) => project.id === id);
  if (chosen) return chosen;
  const lines = labels.map(([, label]) => label);
  throw new Stop(
    [question, ...lines, "Name one with --site <its address>. Nothing was changed."].join("\n"),
  );
}
