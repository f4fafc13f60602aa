import { ahead, mapSome } from "../base/concurrency.ts";
import { textOf } from "../base/json.ts";
import { groupBy } from "../base/maps.ts";
import { messageOf, Problem } from "../base/problem.ts";
import { report, tryTo } from "../base/report.ts";
import { addEntries, type NewEntry, type Thread } from "../comments/thread.ts";
import { notifyReaders } from "../notices/notify-readers.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published } from "../publishing/change-thread.ts";
import { type Rebuild, triggerRebuild } from "../publishing/deploy-budget.ts";
import { readPosts } from "../publishing/read-build.ts";
import { PATIENCE } from "../publishing/read-change-write.ts";
import { withdraw } from "./claims.ts";
import { type Actor, writeLog } from "./log.ts";
import { readerEntry } from "./public-fields.ts";
import { type Decisions, failure, type Outcome, recordDecision } from "./record-decision.ts";
import { type Approval, type Claimed, claimFor } from "./vet-approval.ts";

/** Claim each comment, append them post by post, record them. Only the last commit deploys. */
export async function approve(
  services: Services,
  actor: Actor,
  approvals: Approval[],
): Promise<Decisions> {
  const until = Date.now() + PATIENCE;
  const { outcomes, threads } = await claimAll(services, actor, approvals);
  const commits: Published[] = [];
  let lastCommitted = false;
  for (const thread of threads) {
    lastCommitted = false;
    try {
      const published = await append(services, thread, until, thread !== threads.at(-1));
      outcomes.push(...(await mapSome(thread, (one) => record(services, actor, one, published))));
      commits.push(published);
      lastCommitted = published.committed;
    } catch (error) {
      outcomes.push(...thread.map(({ waiting }) => failure(waiting.id, error)));
    }
  }
  const isOwed = !lastCommitted && commits.some(({ committed }) => committed);
  return { outcomes, rebuild: isOwed ? await rebuildAnyway(services) : commits.at(-1)?.rebuild };
}

/** The claimed comments of one post. */
type Batch = [Claimed, ...Claimed[]];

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

async function append(
  services: Services,
  batch: Batch,
  until: number,
  moreToCome: boolean,
): Promise<Published> {
  const entries = batch.flatMap(({ approved, answer }) =>
    [readerEntry(approved), answer ?? []].flat(),
  );
  try {
    if (moreToCome && Date.now() > until) throw new Problem("Time ran out before its turn.", 503);
    return await publish(services, {
      path: batch[0].claim.path,
      file: batch[0].claim.file,
      subject: `Add ${entries.length > 1 ? `${entries.length} comments` : `comment ${entries[0]?.id ?? ""}`}`,
      changes: entries.map(({ id }) => ({ id, commentId: id })),
      apply: (thread) => addEntries(thread, withRealParents(entries, thread)),
      until,
      firstRead: batch[0].firstRead ?? ahead(services.repository.read(batch[0].claim.file)),
      moreToCome,
    });
  } catch (error) {
    if (error instanceof Unconfirmed) throw error;
    await mapSome(batch, ({ waiting, claim }) =>
      tryTo("withdraw a claim", () => withdraw(services.store, waiting.id, claim)),
    );
    throw error;
  }
}

/** A reader can send anything as `parent`. */
function withRealParents(entries: NewEntry[], thread: Thread): NewEntry[] {
  return entries.map((entry) =>
    entry.isAuthorReply || thread.entries.has(entry.parent ?? "")
      ? entry
      : { ...entry, parent: undefined },
  );
}

async function record(
  services: Services,
  actor: Actor,
  { post, waiting, approved, prepared, answer }: Claimed,
  { thread, unrecorded }: Published,
): Promise<Outcome> {
  try {
    if (unrecorded) throw new Error(unrecorded);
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
  if (["name", "url", "markdown"].every((key) => inGit?.[key] === wanted[key])) return undefined;
  return "An earlier approval had already published it, in other words than these. Edit it to change them.";
}

/** For when the commit that was to deploy the batch never came. */
function rebuildAnyway(services: Services): Promise<Rebuild> {
  return triggerRebuild(services, Date.now()).catch((error: unknown) => {
    report("could not trigger a rebuild (it will be tried again)", error);
    return Date.now();
  });
}
