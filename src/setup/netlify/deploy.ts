import { pollUntil } from "../../base/concurrency.ts";
import { Problem } from "../../base/problem.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { Stop, type Dialogue, type Progress } from "../connect/dialogue.ts";
import type { NetlifyAccount } from "./api-client.ts";
import type { Deploy, Project, Variable } from "./api-shapes.ts";

const FAILED_STATES = ["error", "rejected"];

/** Whether the deploy began after the last change to a setting. False if Netlify leaves out either time. */
export function isFresh(deploy: Deploy | undefined, variables: Variable[]): boolean {
  const changedAt = variables.map((variable) => variable.changedAt ?? Infinity);
  return (deploy?.createdAt ?? 0) > Math.max(0, ...changedAt);
}

/**
 * Deploys the site with its settings, and waits for the result. Each deploy costs credits, so a deploy that
 * has begun is reused if it is of the commit `justPushed` or, without a push, if `mayReuse` is set.
 */
export async function deploy(
  dialogue: Dialogue,
  account: NetlifyAccount,
  project: Project,
  { justPushed, mayReuse }: { justPushed?: string; mayReuse: boolean },
): Promise<void> {
  const variables = await account.variables(project);
  async function findReusable(): Promise<string | undefined> {
    const [newest] = await account.productionDeploys(project).catch(() => []);
    if (!newest || newest.id === project.published?.id || FAILED_STATES.includes(newest.state))
      return undefined;
    const isSuitable = justPushed ? newest.commit === justPushed : mayReuse;
    return isSuitable && isFresh(newest, variables) ? newest.id : undefined;
  }
  // Netlify takes a moment to hear of a push.
  const reusable = await (justPushed ? pollUntil(15 * SECOND, findReusable) : findReusable());
  const id = reusable ?? (await account.startDeploy(project));

  const logUrl = `${project.adminUrl}/deploys/${id}`;
  let failures = 0;
  const ended = await dialogue.poll(30 * MINUTE, async (): Promise<Progress<Deploy>> => {
    const found = await account.deploy(project, id).catch((error: unknown) => {
      if (++failures === 5) throw error;
    });
    if (!found) return { state: "Netlify did not answer. Trying again." };
    failures = 0;
    if (found.state === "ready" || FAILED_STATES.includes(found.state)) return { result: found };
    if (found.state !== "pending_review") return { state: `Deploying: ${found.state}` };
    return { state: `The deploy waits for your approval: ${logUrl}` };
  });
  if (!ended) throw new Problem(`The deploy has not ended after half an hour. See ${logUrl}`);
  if (ended.state !== "ready") {
    throw new Stop(
      `The deploy failed: ${ended.error ?? ended.state}\nIts log is at ${logUrl}\n` +
        "The settings are in place. Mend the cause, push, and run postbag connect again.",
    );
  }
  dialogue.say("The site is deployed.", "good");
}
