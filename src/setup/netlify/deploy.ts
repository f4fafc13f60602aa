import { pollUntil } from "../../base/concurrency.ts";
import { Problem } from "../../base/problem.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { Stop, type Dialogue, type Progress } from "../connect/dialogue.ts";
import type { NetlifyAccount } from "./api-client.ts";
import type { Deploy, Project, Variable } from "./api-shapes.ts";

const hasFailed = ({ state }: Deploy): boolean => state === "error" || state === "rejected";

/** Whether the deploy began after the last change to a setting. False if Netlify leaves out either time. */
export function isFresh(deploy: Deploy | undefined, variables: Variable[]): boolean {
  const changedAt = variables.map((variable) => variable.changedAt ?? Infinity);
  return (deploy?.createdAt ?? 0) > Math.max(0, ...changedAt);
}

/**
 * Deploys the site with its settings, and waits for the result. Each deploy costs credits, so one that has
 * begun is reused: after a push, if it builds the commit `justPushed`, and otherwise if `mayReuse` is set.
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
    if (!newest || newest.id === project.published?.id || hasFailed(newest)) return undefined;
    const isSuitable = justPushed ? newest.commit === justPushed : mayReuse;
    return isSuitable && isFresh(newest, variables) ? newest.id : undefined;
  }
  // Netlify takes a moment to hear of a push, and to start a deploy for it.
  const reusableId = await (justPushed ? pollUntil(15 * SECOND, findReusable) : findReusable());
  const id = reusableId ?? (await account.startDeploy(project));

  const logUrl = `${project.adminUrl}/deploys/${id}`;
  let errorsInARow = 0;
  const outcome = await dialogue.poll(30 * MINUTE, async (): Promise<Progress<Deploy>> => {
    const latest = await account.deploy(project, id).catch((error: unknown) => {
      if (++errorsInARow === 5) throw error;
    });
    if (!latest) return { state: "Netlify did not answer. Trying again." };
    errorsInARow = 0;
    if (latest.state === "ready" || hasFailed(latest)) return { result: latest };
    if (latest.state !== "pending_review") return { state: `Deploying: ${latest.state}` };
    return { state: `The deploy waits for your approval: ${logUrl}` };
  });
  if (!outcome) throw new Problem(`The deploy has not ended after half an hour. See ${logUrl}`);
  if (outcome.state !== "ready") {
    throw new Stop(
      `The deploy failed: ${outcome.error ?? outcome.state}\nIts log is at ${logUrl}\n` +
        "The settings are in place. Mend the cause, push, and run postbag connect again.",
    );
  }
  dialogue.say("The site is deployed.", "good");
}
