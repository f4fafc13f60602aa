import { mapConcurrent, prefetch } from "../base/concurrency.ts";
import { groupBy } from "../base/maps.ts";
import { logError, Postponed, tryTo, UnconfirmedWrite } from "../base/problem.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { prepayThreads } from "../publishing/call-budget.ts";
import { RETRY_PERIOD } from "../publishing/commit.ts";
import { triggerRebuild, type RebuildTime } from "../publishing/deploy-budget.ts";
import { purgeNow } from "../publishing/purge.ts";
import { readPosts } from "../publishing/read-build.ts";
import { appendComments, type ApprovalsOnPost } from "./append.ts";
import { releaseClaim } from "./claims.ts";
import { failure, type BatchResult, type Outcome } from "./outcome.ts";
import { prepareApproval, type Approval } from "./prepare-approval.ts";
import { recordApproval } from "./record-approval.ts";

/** GitHub allows 80 writes a minute, so a batch that touches more posts than this goes into a single commit. */
const MAX_COMMITS = 20;

/**
 * Publishes waiting comments. Each is first claimed: marked in the store so that it can no longer be rejected.
 * Then it is appended to its thread in git, and recorded as approved. Up to `MAX_COMMITS`, each post gets a
 * commit of its own. Only the last commit triggers a deploy, and with `sharesDeploy` none does.
 */
export async function approve(
  services: ActorServices,
  approvals: Approval[],
  { sharesDeploy = false } = {},
): Promise<BatchResult> {
  const deadline = Date.now() + RETRY_PERIOD;
  const { unclaimed, posts } = await claimAll(services, approvals);
  // Some hosts limit a request's outgoing calls. Posts for which no calls can be reserved are postponed.
  const prepaid = prepayThreads(services, posts.length);
  const affordable = posts.slice(0, prepaid.count);
  const postponed = await failAll(services, posts.slice(prepaid.count), new Postponed());

  const groups = affordable.length > MAX_COMMITS ? [affordable] : affordable.map((post) => [post]);
  const prepaidServices = { ...services, ...prepaid.services };
  const commits = await commitGroups(prepaidServices, groups, {
    deadline,
    moreToCome: sharesDeploy,
  });
  const outcomes = [...unclaimed, ...postponed, ...commits.flatMap((commit) => commit.outcomes)];
  const paths = affordable.map(([{ claim }]) => claim.path);
  await services.inBackground(purgeNow(services, paths));
  return { outcomes, rebuild: await ensureRebuild(services, commits) };
}

/** Claims each submission, and groups the approvals by post. `unclaimed` ones failed or were decided already. */
async function claimAll(
  services: ActorServices,
  approvals: Approval[],
): Promise<{ unclaimed: Outcome[]; posts: ApprovalsOnPost[] }> {
  void prefetch(readPosts(services));
  const distinct = [...new Map(approvals.map((approval) => [approval.id, approval])).values()];
  const results = await mapConcurrent(distinct, (approval) =>
    prepareApproval(services, approval).catch((error: unknown) => failure(approval.id, error)),
  );
  const claimed = results.filter((result) => "claim" in result);
  const unclaimed = results.filter((result): result is Outcome => !("claim" in result));
  return { unclaimed, posts: [...groupBy(claimed, ({ claim }) => claim.file).values()] };
}

/**
 * Makes one commit for each group of posts. A group that fails is halved and retried, so that a broken thread
 * holds up no other. `moreToCome` means that another commit follows, so this one triggers no deploy.
 */
async function commitGroups(
  services: ActorServices,
  groups: ApprovalsOnPost[][],
  batch: { deadline: number; moreToCome: boolean },
): Promise<BatchResult[]> {
  const commits: BatchResult[] = [];
  for (const group of groups) {
    const options = { ...batch, moreToCome: batch.moreToCome || group !== groups.at(-1) };
    try {
      if (options.moreToCome && Date.now() > batch.deadline)
        throw new Postponed("Time ran out before its turn.");
      const published = await appendComments(services, group, options);
      const outcomes = await mapConcurrent(group.flat(), (approval) =>
        recordApproval(services, approval, published),
      );
      commits.push({ outcomes, rebuild: published.rebuild });
    } catch (error) {
      const halves = [group.slice(0, group.length / 2), group.slice(group.length / 2)];
      const canRetry = !(error instanceof UnconfirmedWrite) && Date.now() < batch.deadline;
      if (canRetry && group.length > 1)
        commits.push(...(await commitGroups(services, halves, options)));
      else commits.push({ outcomes: await failAll(services, group, error) });
    }
  }
  return commits;
}

/** Fails these approvals. Their claims are released, unless the commit may have reached git. */
function failAll(services: Services, posts: ApprovalsOnPost[], error: unknown): Promise<Outcome[]> {
  return mapConcurrent(posts.flat(), async ({ submission, claim }) => {
    if (!(error instanceof UnconfirmedWrite))
      await tryTo("release a claim", () => releaseClaim(services, submission, claim));
    return failure(submission.id, error);
  });
}

/** Triggers a rebuild if the last commit, which deploys, was not made but others were. Returns the rebuild time. */
async function ensureRebuild(
  services: Services,
  commits: BatchResult[],
): Promise<RebuildTime | undefined> {
  if (commits.every(({ rebuild }) => rebuild === undefined)) return undefined;
  const lastRebuild = commits.at(-1)?.rebuild;
  if (lastRebuild !== undefined) return lastRebuild;
  return triggerRebuild(services, Date.now()).catch((error: unknown) => {
    logError("could not trigger a rebuild (it will be tried again)", error);
    return Date.now();
  });
}
