import { pollUntil } from "../../base/concurrency.ts";
import { Problem } from "../../base/problem.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { Stop, type Dialogue, type Progress } from "../connect/dialogue.ts";
import type { NetlifyAccount } from "./api-client.ts";
import type { Deploy, Project, Variable } from "./api-shapes.ts";

const FAILED = ["error", "rejected"];

/** Whether it began after the last change to a setting. Where Netlify does not say, it did not. */
export function isFresh(deploy: Deploy | undefined, variables: Variable[]): boolean {
  const changedAt = variables.map((variable) => variable.changedAt ?? Infinity);
  return (deploy?.createdAt ?? 0) > Math.max(0, ...changedAt);
}

/**
 * Ends when the site is deployed with its settings. Each deploy costs credits, so one that an earlier
 * run or the owner's push has begun will do. `justPushed` is that push's commit.
 */
export async function deploy(
  dialogue: Dialogue,
  account: NetlifyAccount,
  project: Project,
  { justPushed, mayReuse }: { justPushed?: string; mayReuse: boolean },
): Promise<void> {
  const variables = await account.variables(project);
  async function findBegun(): Promise<string | undefined> {
    const [newest] = await account.productionDeploys(project).catch(() => []);
    if (!newest || newest.id === project.published?.id || FAILED.includes(newest.state))
      return undefined;
    const hasAll = justPushed ? newest.commit === justPushed : mayReuse;
    return hasAll && isFresh(newest, variables) ? newest.id : undefined;
  }
  // Netlify takes a moment to hear of a push.
  const begun = await (justPushed ? pollUntil(15 * SECOND, findBegun) : findBegun());
  const id = begun ?? (await account.startDeploy(project));

  const log = `${project.adminUrl}/deploys/${id}`;
  let failures = 0;
  const ended = await dialogue.watch(30 * MINUTE, async (): Promise<Progress<Deploy>> => {
    const found = await account.deploy(project, id).catch((error: unknown) => {
      if (++failures === 5) throw error;
    });
    if (!found) return { state: "Netlify did not answer. Trying again." };
    failures = 0;
    if (found.state === "ready" || FAILED.includes(found.state)) return { done: found };
    const isHeld = found.state === "pending_review";
    return {
      state: isHeld ? `The deploy waits for your approval: ${log}` : `Deploying: ${found.state}`,
    };
  });
  if (!ended) throw new Problem(`The deploy has not ended after half an hour. See ${log}`);
  if (ended.state !== "ready") {
    throw new Stop(
      `The deploy failed: ${ended.error ?? ended.state}\nIts log is at ${log}\n` +
        "The settings are in place. Mend the cause, push, and run postbag connect again.",
    );
  }
  dialogue.say("The site is deployed.", "good");
}
