import { hashOf } from "../base/ids.ts";
import { decisionBy, isTakenDown, toTakenDown } from "../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import { expiredClaim } from "../moderation/claims.ts";
import { blocks } from "../moderation/intake/blocked-senders.ts";
import { actingAsWriter } from "../moderation/log.ts";
import { absentComments, markPresent, origins } from "../moderation/origins.ts";
import { addToQueue } from "../moderation/queue.ts";
import { readers } from "../moderation/readers/known-readers.ts";
import { tickets } from "../moderation/readers/tickets.ts";
import { erasePrivateData } from "../moderation/remove.ts";
import { updateSubmission } from "../moderation/update-submission.ts";
import { conversations } from "../networks/followed-replies.ts";
import { optIns, optOuts } from "../notices/recipients.ts";
import {
  eraseSubscriptionsOf,
  restoreSubscription,
  subscriptions,
} from "../notices/subscriptions.ts";
import type { Services } from "../ports/services.ts";
import { watchList } from "../publishing/watch-list.ts";
import type { Kind } from "../store/kinds.ts";
import type { Records } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";

/*
 * How a saved record meets a store that has lived on since the backup, or that an older backup has filled. The later
 * decision wins, whichever has it. A record of any other kind is written if the store lacks it.
 */

interface Merger {
  records: Pick<Records<unknown>, "kind" | "parse">;
  merge: (services: Services, name: string, text: string) => Promise<void>;
}

export function mergerOf(kind: Kind): Merger | undefined {
  return MERGERS.find(({ records }) => records.kind === kind);
}

function merger<T>(
  records: Records<T>,
  merge: (services: Services, name: string, saved: T) => Promise<unknown>,
): Merger {
  return {
    records,
    async merge(services, name, text) {
      const saved = records.parse(name, text);
      if (saved) await merge(services, name, saved);
    },
  };
}

/** Stores the saved record, or what `combine` makes of it and the present one. */
function combiner<T>(records: Records<T>, combine: (present: T, saved: T) => T): Merger {
  return merger(records, ({ store }, name, saved) =>
    records.update(store, name, (present) => {
      const combined = present ? combine(present, saved) : saved;
      return JSON.stringify(combined) === JSON.stringify(present) ? undefined : combined;
    }),
  );
}

/** The saved items that are missing from the present ones, and then those. */
function union<T>(present: T[], saved: T[], idOf: (item: T) => unknown = (item) => item): T[] {
  const ids = new Set(present.map(idOf));
  return [...saved.filter((item) => !ids.has(idOf(item))), ...present];
}

const MERGERS = [
  merger(submissions, restoreSubmission),
  merger(subscriptions, ({ store }, _name, saved) => restoreSubscription(store, saved)),

  merger(optOuts, async ({ store }, mailbox, saved) => {
    if (((await optIns.get(store, mailbox))?.at ?? -1) >= saved.at) return;
    await optOuts.create(store, mailbox, saved);
    await eraseSubscriptionsOf(store, { mailbox, address: mailbox });
  }),

  merger(optIns, async ({ store }, mailbox, saved) => {
    await optIns.update(store, mailbox, (present) =>
      saved.at > (present?.at ?? 0) ? saved : undefined,
    );
    if (((await optOuts.get(store, mailbox))?.at ?? Infinity) < saved.at)
      await optOuts.delete(store, mailbox);
  }),

  combiner(blocks, (present, saved) => {
    const lifted = { ...saved.lifted, ...present.lifted };
    const senders = union(present.senders, saved.senders, ({ commentId }) => commentId);
    return {
      senders: senders.filter(({ commentId, at }) => at > (lifted[commentId] ?? 0)),
      lifted: (present.lifted ?? saved.lifted) && lifted,
    };
  }),

  combiner(origins, (present, saved) => {
    return {
      ...present,
      submissions: [...new Set([...saved.submissions, ...present.submissions])],
    };
  }),

  merger(tickets, async (services, name, saved) => {
    const { deletedAt } = await tickets.updateOr(
      services.store,
      name,
      { ids: [], sentAt: 0 },
      (present) => {
        const isSavedNewer = present.ids.length === 0 || present.sentAt < saved.sentAt;
        const [older, newer] = isSavedNewer ? [present, saved] : [saved, present];
        return {
          ...newer,
          ids: union(newer.ids, older.ids),
          deletedAt: present.deletedAt ?? saved.deletedAt,
        };
      },
    );
    // Its writer may have asked this store to delete the comment before it knew of one. The hourly run takes it out of git.
    for (const id of deletedAt && !saved.deletedAt ? saved.ids : [])
      await deleteForWriter(services, id);
  }),

  // The saved rulings come first. Where both have ruled on one comment, the store's stands, unless it was removed.
  combiner(readers, (present, saved) => {
    const rulings = new Map([...saved.history, ...present.history]);
    for (const [id, ruling] of saved.history) if (ruling === "removed") rulings.set(id, ruling);
    return { history: [...rulings] };
  }),

  combiner(conversations, (present, saved) => ({
    replies: union(present.replies, saved.replies, ({ id }) => id),
    withheld: union(present.withheld, saved.withheld),
  })),

  combiner(watchList, (present, saved) => {
    return { ...present, posts: union(present.posts, saved.posts, ({ path }) => path) };
  }),
];

async function restoreSubmission(
  services: Services,
  _id: string,
  saved: Submission,
): Promise<void> {
  const { store } = services;
  const { id, post, status, replaces, decision } = saved;
  const commentId = commentIdOf(saved);
  // It may have been approved since the backup was made. A claim makes each decision on it look in git first.
  const mayBeInGit = status === "waiting" && post && saved.claims.length === 0;
  const restored = mayBeInGit
    ? { ...saved, claims: [expiredClaim({ path: post.path, file: "" })] }
    : saved;
  const present = await submissions.get(store, id);
  if (present && !isLater(saved, present)) return;

  // If this store has seen the comment go, the hourly run must look at it once more, to erase what comes in now.
  if (status === "approved" && (await absentComments.get(store, hashOf(commentId))))
    await markPresent(store, commentId);
  if (present) {
    if (isTakenDown(saved) && decision && !replaces)
      await erasePrivateData({ ...services, actor: decision }, commentId);
    await updateSubmission(services, present, (latest) =>
      isLater(saved, latest) ? restored : undefined,
    );
    return;
  }
  // A submission has no name once its text is erased, and is then in no list.
  if (saved.name) await addToQueue(store, restored);
  await submissions.create(store, id, restored);
}

/** A writer's deletion is final. Otherwise the submission to which something has happened last is the later. */
function isLater(one: Submission, other: Submission): boolean {
  const lastEventOf = ({
    status,
    sentAt,
    changedAt = 0,
    restoredAt = 0,
    decision,
  }: Submission): number =>
    status === "deleted" ? Infinity : Math.max(sentAt, changedAt, restoredAt, decision?.at ?? 0);
  return lastEventOf(one) > lastEventOf(other);
}

async function deleteForWriter(services: Services, id: string): Promise<void> {
  const submission = await submissions.get(services.store, id);
  if (!submission || submission.status === "deleted") return;
  await erasePrivateData(actingAsWriter(services), commentIdOf(submission));
  await updateSubmission(services, submission, toTakenDown(decisionBy({ kind: "writer" })));
}
