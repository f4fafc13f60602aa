import { ahead, mapSome } from "../base/concurrency.ts";
import { groupBy } from "../base/maps.ts";
import { report, tryTo } from "../base/report.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { CALLS_PER_THREAD } from "../publishing/call-budget.ts";
import { PATIENCE } from "../publishing/commit.ts";
import { triggerRebuild, type Rebuild } from "../publishing/deploy-budget.ts";
import { purgeNow } from "../publishing/purge.ts";
import { readPosts } from "../publishing/read-build.ts";
import { append, type ForOnePost } from "./append.ts";
import { dropClaim } from "./claims.ts";
import type { Acting } from "./log.ts";
import { failure, NotYet, type Decisions, type Outcome } from "./outcome.ts";
import { claimFor, type Approval } from "./prepare-approval.ts";
import { recordApproval } from "./record-approval.ts";

/** GitHub allows 80 writes a minute, so a batch on more posts than this is one commit. */
const MOST_COMMITS = 20;

/** Claim each comment, append them, record them. Only the last commit deploys. */
export async function approve(services: Acting, approvals: Approval[]): Promise<Decisions> {
  const until = Date.now() + PATIENCE;
  const { unclaimed, posts } = await claimAll(services, approvals);
  const now = posts.filter(() => services.calls.spend(CALLS_PER_THREAD));
  const postponed = await giveUp(services, posts.slice(now.length), new NotYet());

  const groups = now.length > MOST_COMMITS ? [now] : now.map((post) => [post]);
  const commits = await commitInTurn(services, groups, { until, moreToCome: false });
  const outcomes = [...unclaimed, ...postponed, ...commits.flatMap((one) => one.outcomes)];
  await services.later(
    purgeNow(
      services,
      now.map(([{ claim }]) => claim.path),
    ),
  );
  return { outcomes, rebuild: await rebuildAfter(services, commits) };
}

async function claimAll(
  services: Acting,
  approvals: Approval[],
): Promise<{ unclaimed: Outcome[]; posts: ForOnePost[] }> {
  void ahead(readPosts(services));
  const distinct = [...new Map(approvals.map((approval) => [approval.id, approval])).values()];
  const tried = await mapSome(distinct, (approval) =>
    claimFor(services, approval).catch((error: unknown) => failure(approval.id, error)),
  );
  const claimed = tried.filter((one) => "claim" in one);
  return {
    unclaimed: tried.filter((one): one is Outcome => !("claim" in one)),
    posts: [...groupBy(claimed, ({ claim }) => claim.file).values()],
  };
}

/** A commit for each group. One that fails is halved, so that a broken thread holds up no other. */
async function commitInTurn(
  services: Acting,
  groups: ForOnePost[][],
  batch: { until: number; moreToCome: boolean },
): Promise<Decisions[]> {
  const commits: Decisions[] = [];
  for (const group of groups) {
    const timing = { ...batch, moreToCome: batch.moreToCome || group !== groups.at(-1) };
    try {
      if (timing.moreToCome && Date.now() > batch.until)
        throw new NotYet("Time ran out before its turn.");
      const published = await append(services, group, timing);
      const outcomes = await mapSome(group.flat(), (one) =>
        recordApproval(services, one, published),
      );
      commits.push({ outcomes, rebuild: published.rebuild });
    } catch (error) {
      const halves = [group.slice(0, group.length / 2), group.slice(group.length / 2)];
      if (group.length > 1 && !(error instanceof Unconfirmed) && Date.now() < batch.until)
        commits.push(...(await commitInTurn(services, halves, timing)));
      else commits.push({ outcomes: await giveUp(services, group, error) });
    }
  }
  return commits;
}

/** After a write that may have landed, the claims must stay. */
function giveUp(services: Services, posts: ForOnePost[], error: unknown): Promise<Outcome[]> {
  return mapSome(posts.flat(), async ({ waiting, claim }) => {
    if (!(error instanceof Unconfirmed))
      await tryTo("drop a claim", () => dropClaim(services, waiting, claim));
    return failure(waiting.id, error);
  });
}

/** If the commit that was to deploy the batch never came, the others still need their rebuild. */
async function rebuildAfter(
  services: Services,
  commits: Decisions[],
): Promise<Rebuild | undefined> {
  const last = commits.at(-1)?.rebuild;
  if (last !== undefined || commits.every(({ rebuild }) => rebuild === undefined)) return last;
  return triggerRebuild(services, Date.now()).catch((error: unknown) => {
    report("could not trigger a rebuild (it will be tried again)", error);
    return Date.now();
  });
}
