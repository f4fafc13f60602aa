import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { NETLIFY } from "../../../netlify/lib/host.ts";
import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import { repositoryRoot } from "../../base/files.ts";
import { messageOf } from "../../base/problem.ts";
import { anyFailed } from "../../checks/findings.ts";
import { checkSite } from "../../checks/services.ts";
import { POST_LIST } from "../../comments/posts.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { pushInstruction } from "../connect/checkout.ts";
import {
  describeChanges,
  settingsByHand,
  type RepositoryPlace,
  type ConnectContext,
  type Destination,
  type NewSettings,
  type Step,
} from "../connect/destination.ts";
import { guessBranch, pushedCommit } from "../git-remote.ts";
import type { NetlifyAccount } from "./api-client.ts";
import type { Project } from "./api-shapes.ts";
import { deploy, isFresh } from "./deploy.ts";
import { findProject } from "./find-project.ts";
import { functionsFolder, readNetlifyToml } from "./netlify-toml.ts";
import { liveValues, secretFlagWarnings, storeVariables } from "./variables.ts";

type StepName = "forms" | "settings" | "push" | "deploy" | "open";
type SiteState = "private" | "faulty" | "working";

const SETTINGS_STORED = "The settings are on Netlify. The secret ones are for production only.";
const IN_A_LATER_RUN =
  "In a later run, give only NETLIFY_AUTH_TOKEN and POSTBAG_TOKEN. Any other secret would be stored again, and cost a deploy.";

export function isSetUp(): boolean {
  const folder = functionsFolder(readNetlifyToml("."));
  return existsSync(folder) && readdirSync(folder).some((name) => name.startsWith("comment-desk."));
}

export function manualSteps(place: RepositoryPlace): Record<StepName, string> {
  return {
    forms: "On Netlify, open the project's Forms page and enable form detection.",
    settings: settingsByHand(
      "Add these under Project configuration → Environment variables. Mark the tokens and the SMTP address as secret, with a value for production only.",
      place,
    ),
    push: "Commit and push.",
    deploy: "Under Deploys, trigger a deploy, unless your push has done so.",
    open: "If the project is private, make it public under Project configuration → General → Project visibility.",
  };
}

/** Starts `connect` for Netlify: signs in, finds the project, and reads the settings that it has. */
export async function open(context: ConnectContext): Promise<Destination> {
  const { dialogue, given, repo } = context;
  // Unless the site gets a token for Netlify's API, that API's URL is for `connect` alone, and is not stored.
  if (!given.POSTBAG_NETLIFY_TOKEN) delete given.POSTBAG_NETLIFY_API_URL;
  const { account, project } = await findProject(context);
  const variables = await account.variables(project);
  const branch = project.branch ?? (await guessBranch(context.remote));
  const summary = `The project ${project.name} deploys the branch ${branch} to ${project.url}`;
  dialogue.say(summary, "good");
  for (const warning of secretFlagWarnings(variables)) dialogue.say(warning, "warn");

  const destination: Destination = {
    name: `the project ${project.name} on Netlify`,
    host: NETLIFY,
    stored: liveValues(variables),
    derived: { POSTBAG_GITHUB_REPO: repo },
    branch,
    deskBaseUrl: () => project.url,
    read: (environment) => readNetlifySettings({ ...environment, URL: project.url }),
    stepsFor,
  };

  /** Lists the steps that the project still needs, ending with `trial`, which sends a test comment. */
  async function stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const { changes } = settings;
    const byHand = manualSteps(context);
    const files = [join(repositoryRoot("."), "netlify.toml")];
    const liveSite = await stateOfLiveSite(destination, project);
    // A site that has Postbag already needs no push, whatever else its owner is working on.
    const needsPush =
      liveSite !== "working" && Boolean(await pushInstruction(context, branch, files));
    const hasNewSettings = Object.keys(changes).length > 0;
    const willChange = !project.detectsForms || hasNewSettings || needsPush;
    const isDeployStale = !isFresh(project.published, variables);
    const needsDeploy = willChange || liveSite === "faulty" || isDeployStale;
    const steps: (Step | false)[] = [
      !project.detectsForms && {
        change: "switch form detection on",
        manualFallback: byHand.forms,
        run: () => switchFormsOn(context, account, project),
      },
      hasNewSettings && {
        change: describeChanges(changes, destination),
        manualFallback: byHand.settings,
        async run() {
          settings.showNewToken();
          await storeVariables(account, project, variables, changes);
          dialogue.say(SETTINGS_STORED, "good");
          if (!dialogue.mayAsk) dialogue.say(IN_A_LATER_RUN);
        },
      },
      // The push comes after the settings, so that the deploy which it starts is the only one needed.
      needsPush && {
        manualFallback: byHand.push,
        run: () => dialogue.leaveToOwner(() => pushInstruction(context, branch, files)),
      },
      needsDeploy && {
        change:
          "deploy the site, which costs 15 of the free plan's 300 credits a month,\n  unless a deploy with these settings has begun already",
        manualFallback: byHand.deploy,
        run: async () =>
          deploy(dialogue, account, project, {
            justPushed: needsPush ? await pushedCommit(context.remote, branch) : undefined,
            mayReuse: project.detectsForms,
          }),
      },
      {
        manualFallback: byHand.open,
        run: () => dialogue.leaveToOwner(() => makePublicTask(project)),
      },
      trial,
    ];
    return steps.filter((step) => step !== false);
  }
  return destination;
}

/** Turns form detection on. The switch is not in Netlify's published API, so it is read back to check it. */
async function switchFormsOn(
  { dialogue }: ConnectContext,
  account: NetlifyAccount,
  project: Project,
): Promise<void> {
  await account
    .switchFormsOn(project)
    .catch((error: unknown) => dialogue.say(messageOf(error), "warn"));
  const task = `Netlify has not switched form detection on. Enable it at ${project.adminUrl}/forms`;
  await dialogue.leaveToOwner(async () =>
    (await account.project(project.id)).detectsForms ? undefined : task,
  );
  dialogue.say("Form detection is on.", "good");
}

/** Checks the live site. A private project is not "faulty": it cannot be seen, and a deploy would not help. */
async function stateOfLiveSite(destination: Destination, project: Project): Promise<SiteState> {
  if (await makePublicTask(project)) return "private";
  const site = deployedSite(project.url);
  const settings = destination.read(Object.fromEntries(destination.stored));
  return anyFailed(await checkSite({ host: NETLIFY, settings, site })) ? "faulty" : "working";
}

/** Returns an instruction to make the project public, if the live site cannot be read. */
async function makePublicTask({ url, adminUrl }: Project): Promise<string | undefined> {
  try {
    await deployedSite(url).read(POST_LIST);
    return undefined;
  } catch (error) {
    const where = `${adminUrl}/configuration/general, under Project visibility.`;
    return `${messageOf(error)}\nA new project may be private, which only you can change:\n${where}`;
  }
}
