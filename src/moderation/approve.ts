import { ahead, mapSome } from "../base/concurrency.ts";
import { textOf } from "../base/json.ts";
import { groupBy } from "../base/maps.ts";
import { messageOf } from "../base/problem.ts";
import { report, tryTo } from "../base/report.ts";
import { threadOf, type NewEntry, type Thread } from "../comments/thread.ts";
import { notifyReaders } from "../notices/notify-readers.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Published } from "../publishing/change-thread.ts";
import { triggerRebuild, type Rebuild } from "../publishing/deploy-budget.ts";
import { purgeNow } from "../publishing/purge.ts";
import { readPosts } from "../publishing/read-build.ts";
import { PATIENCE } from "../publishing/read-change-write.ts";
import { append, type Batch } from "./append.ts";
import { withdraw } from "./claims.ts";
import { writeLog, type Actor } from "./log.ts";
import { readerEntry } from "./public-fields.ts";
import { noteApproval } from "./readers/known-readers.ts";
import {
  failure,
  NotYet,
  recordDecision,
  type Decisions,
  type Outcome,
} from "./record-decision.ts";
import { claimFor, type Approval, type Claimed } from "./vet-approval.ts";

/** GitHub allows 80 writes a minute, so a batch on more posts than this is one commit. */
const MOST_COMMITS = 20;

/** Claim each comment, append them, record them. Only the last commit deploys. */
export async function approve(
  services: Services,
  actor: Actor,
  approvals: Approval[],
): Promise<Decisions> {
  const until = Date.now() + PATIENCE;
  const { outcomes, threads } = await claimAll(services, actor, approvals);
  const later = threads.splice(services.host.mostFiles ?? Infinity);
  outcomes.push(
    ...(await giveUp(
      services,
      later.flat(),
      new NotYet("This host takes only so many posts at a time."),
    )),
  );
  const pending = threads.length > MOST_COMMITS ? [threads] : threads.map((thread) => [thread]);
  const commits: Published[] = [];
  let last: Published | undefined;
  for (let group = pending.shift(); group; group = pending.shift()) {
    last = undefined;
    try {
      const published = await append(services, group, until, pending.length > 0);
      outcomes.push(
        ...(await mapSome(group.flat(), (one) => record(services, actor, one, published))),
      );
      commits.push((last = published));
    } catch (error) {
      // One broken thread must not hold up the others, so it is narrowed down.
      if (group.length > 1 && !(error instanceof Unconfirmed) && Date.now() < until)
        pending.unshift(...halves(group));
      else outcomes.push(...(await giveUp(services, group.flat(), error)));
    }
  }
  if (!last && commits.length > 0) await services.later(purgeNow(services));
  const isOwed = !last?.committed && commits.some(({ committed }) => committed);
  return { outcomes, rebuild: isOwed ? await rebuildAnyway(services) : commits.at(-1)?.rebuild };
}

function halves<T>(items: T[]): T[][] {
  return [items.slice(0, items.length / 2), items.slice(items.length / 2)];
}

/** After a write that may have landed, the claims must stay. */
function giveUp({ store }: Services, claimed: Claimed[], error: unknown): Promise<Outcome[]> {
  return mapSome(claimed, async ({ waiting, claim }) => {
    if (!(error instanceof Unconfirmed))
      await tryTo("withdraw a claim", () => withdraw(store, waiting.id, claim));
    return failure(waiting.id, error);
  });
}

async function claimAll(
  services: Services,
  actor: Actor,
  approvals: Approval[],
): Promise<{ outcomes: Outcome[]; threads: Batch[] }> {
  const postList = ahead(readPosts(services));
  const distinct = [...new Map(approvals.map((approval) => [approval.id, approval])).values()];
  // A batch reads each thread at its turn, which keeps its calls to GitHub few at a time.
  const readAhead = distinct.length === 1;
  const steps = await mapSome(distinct, (approval) =>
    claimFor(services, actor, approval, { postList, readAhead }).catch((error: unknown) =>
      failure(approval.id, error),
    ),
  );
  const claimed = steps.filter((step) => "claim" in step);
  return {
    outcomes: steps.filter((step): step is Outcome => !("claim" in step)),
    threads: [...groupBy(claimed, ({ claim }) => claim.file).values()],
  };
}

async function record(
  services: Services,
  actor: Actor,
  { claim, post, waiting, approved, prepared, answer }: Claimed,
  { threads, unrecorded }: Published,
): Promise<Outcome> {
  const thread = threads.get(claim.file) ?? threadOf({});
  try {
    if (unrecorded) throw new Error(unrecorded);
    await noteApproval(services.store, approved, waiting.name, actor);
    // Before the decision, which erases the reader's address.
    const { email, notify } = waiting;
    await notifyReaders(services, { post, entry: readerEntry(approved), email, notify, answer });
    const reply = textOf(thread.entries.get(answer?.id ?? "")?.markdown) || undefined;
    const outcome = await recordDecision(services, actor, waiting, { ...(await prepared), reply });
    if ("problem" in outcome) return outcome;
    if (answer && !outcome.earlier) {
      await writeLog(services, actor, { action: "replied", post, commentId: answer.id });
    }
    return { ...outcome, warning: warningOfLostEdits(thread, readerEntry(approved)) };
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    return { id: approved.id, submission: approved, earlier: false, warning };
  }
}

function warningOfLostEdits(thread: Thread, wanted: NewEntry): string | undefined {
  const inGit = thread.entries.get(wanted.id);
  if (!inGit || inGit.deleted === true)
    return "The comment has been removed meanwhile, and stays so.";
  if (["name", "url", "markdown"].every((key) => inGit[key] === wanted[key])) return undefined;
  return "An earlier approval had already published it, in other words than these. Edit it to change them.";
}

/** For when the commit that was to deploy the batch never came. */
function rebuildAnyway(services: Services): Promise<Rebuild> {
  return triggerRebuild(services, Date.now()).catch((error: unknown) => {
    report("could not trigger a rebuild (it will be tried again)", error);
    return Date.now();
  });
}
