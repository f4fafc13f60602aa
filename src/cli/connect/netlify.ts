import { NETLIFY } from "../../../netlify/lib/host.ts";
import { readNetlifySettings } from "../../../netlify/lib/settings.ts";
import type { NetlifyAccount } from "../../../netlify/setup/account.ts";
import type { Project } from "../../../netlify/setup/api-shapes.ts";
import { liveValues, storeVariables } from "../../../netlify/setup/variables.ts";
import { messageOf } from "../../base/problem.ts";
import { POST_LIST } from "../../comments/posts.ts";
import { checkSite } from "../../moderation/checks/set-up.ts";
import { anyFailed } from "../../ports/findings.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import { pushedCommit, usualBranch } from "../git-remote.ts";
import { pushTask } from "./checkout.ts";
import {
  describeChanges,
  settingsByHand,
  type Destination,
  type Start,
  type Step,
  type NewSettings,
} from "./destination.ts";
import { deploy, isFresh } from "./netlify-deploy.ts";
import { findProject } from "./netlify-project.ts";

export function netlifyByHand(
  repo: string,
): Record<"forms" | "settings" | "push" | "deploy" | "open", string> {
  return {
    forms: "On Netlify, open the project's Forms page and enable form detection.",
    settings: settingsByHand(
      "Add these under Project configuration → Environment variables. Mark the tokens and the SMTP address as secret, with a value for production only.",
      repo,
    ),
    push: "Commit and push.",
    deploy: "Under Deploys, trigger a deploy, unless your push has done so.",
    open: "If the project is private, make it public under Project configuration → General → Project visibility.",
  };
}

export async function openNetlify(start: Start, accountToken?: string): Promise<Destination> {
  const { dialogue, repo } = start;
  const { account, project } = await findProject(start, accountToken);
  const variables = await account.variables(project);
  const branch = project.branch ?? (await usualBranch(start.remote));
  dialogue.say(
    `The project ${project.name} deploys the branch ${branch} to ${project.url}`,
    "good",
  );

  const destination: Destination = {
    name: `the project ${project.name} on Netlify`,
    host: NETLIFY,
    stored: liveValues(variables),
    workedOut: { POSTBAG_GITHUB_REPO: repo },
    branch,
    deskAddress: () => project.url,
    read: (environment) => readNetlifySettings({ ...environment, URL: project.url }),
    stepsFor,
  };

  async function stepsFor(settings: NewSettings, trial: Step): Promise<Step[]> {
    const { changes } = settings;
    const byHand = netlifyByHand(repo);
    const isPushed = !(await pushTask(start, branch));
    const isChanged = !project.detectsForms || Object.keys(changes).length > 0;
    const isLive =
      !isChanged &&
      isPushed &&
      isFresh(project.published, variables) &&
      (await runsPostbag(destination, project));
    const steps: (Step | false)[] = [
      !project.detectsForms && {
        change: "switch form detection on",
        byHand: byHand.forms,
        run: () => switchFormsOn(start, account, project),
      },
      Object.keys(changes).length > 0 && {
        change: describeChanges(changes, destination),
        byHand: byHand.settings,
        async run() {
          settings.showNewToken();
          await storeVariables(account, project, variables, changes);
          dialogue.say(
            "The settings are on Netlify. The secret ones are for production only.",
            "good",
          );
        },
      },
      // After the settings, so that the deploy which the push starts is the only one needed.
      !isPushed && {
        byHand: byHand.push,
        run: () => dialogue.leaveToOwner(() => pushTask(start, branch)),
      },
      !isLive && {
        change: "deploy the site, which costs 15 of the free plan's 300 credits a month",
        byHand: byHand.deploy,
        run: async () =>
          deploy(dialogue, account, project, {
            justPushed: isPushed ? undefined : await pushedCommit(start.remote, branch),
            mayReuse: project.detectsForms,
          }),
      },
      { byHand: byHand.open, run: () => dialogue.leaveToOwner(() => publishTask(project)) },
      trial,
    ];
    return steps.filter((step) => step !== false);
  }
  return destination;
}

/** The switch is not in Netlify's published API, so it is read back. */
async function switchFormsOn(
  { dialogue }: Start,
  account: NetlifyAccount,
  project: Project,
): Promise<void> {
  await account
    .switchFormsOn(project)
    .catch((error: unknown) => dialogue.say(messageOf(error), "warn"));
  await dialogue.leaveToOwner(async () =>
    (await account.project(project.id)).detectsForms
      ? undefined
      : `Netlify has not switched form detection on. Enable it at ${project.adminUrl}/forms`,
  );
  dialogue.say("Form detection is on.", "good");
}

/** A private project cannot be looked at, and another deploy would not change that. */
async function runsPostbag(destination: Destination, project: Project): Promise<boolean> {
  const services = {
    host: NETLIFY,
    settings: destination.read(Object.fromEntries(destination.stored)),
    site: deployedSite(project.url),
  };
  return (await publishTask(project)) !== undefined || !anyFailed(await checkSite(services));
}

async function publishTask({ url, adminUrl }: Project): Promise<string | undefined> {
  try {
    await deployedSite(url).read(POST_LIST);
    return undefined;
  } catch (error) {
    return (
      `${messageOf(error)}\nA new project may be private, which only you can change:\n` +
      `${adminUrl}/configuration/general, under Project visibility.`
    );
  }
}
