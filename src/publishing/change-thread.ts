import { mapConcurrent, prefetch } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { messageOf } from "../base/problem.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { commentIn, looksTheSame } from "../comments/comment.ts";
import { formatThread, parseThread, type Thread } from "../comments/thread.ts";
import type { Host, Services } from "../ports/services.ts";
import { refusedPermit } from "../store/rate-limit.ts";
import { commit, type FileChange } from "./commit.ts";
import { consumeDeploy, lastDeployAt, nextDeployAt, type RebuildTime } from "./deploy-budget.ts";
import { refuseIfMoved } from "./missing-thread.ts";
import {
  changesIn,
  recentChangesOn,
  updateRecent,
  withRecorded,
  type Change,
  type RecentChanges,
} from "./recent-changes.ts";
import { watch, watchedPosts } from "./watch-list.ts";

/* Commits changes to threads. A thread is the JSON file in git that has one post's published comments. */

export interface ThreadChange extends Pick<FileChange<Draft>, "file" | "mayBeNew"> {
  /** The key that identifies the post, as opposed to `file`, its thread's path in the repository. */
  path: string;
  /** The comments that the change touches. */
  commentIds: string[];
  /** Returns the changed thread, or the very same object if the change is already in it. */
  apply: (thread: Thread) => Thread;
}

/** What goes into one commit. */
interface Publication {
  /** The commit's subject. It never has a visitor's words, since GitHub and hosts act on some words. */
  subject: string;
  threads: ThreadChange[];
  /** When to stop trying again. */
  deadline: number;
  /** More commits follow, of the same batch or the same row of taps, so this one triggers no deploy. */
  moreToCome?: boolean;
}

export interface Published {
  /** The threads as git now has them, by the key of their post. */
  threads: Map<string, Thread>;
  /** When the site will be rebuilt. Missing if git had the change already, and no commit was made. */
  rebuild?: RebuildTime;
  /** The store's error, if the change is in git but could not be recorded. Publishing it again records it. */
  storeError?: string;
}

/** A change applied to a thread that was just read. `text` is the new file, and is missing if nothing changed. */
interface Draft extends ThreadChange {
  before: Thread;
  after: Thread;
  text?: string;
}

interface PreparedCommit {
  id: string;
  message: string;
  rebuild: RebuildTime;
  cancel: () => Promise<unknown>;
}

/**
 * Commits the changes. Git and the store cannot change together, so this first stores an "attempt" (a note that a
 * commit is coming), then commits, then records the changed comments, which the API shows until the next build.
 */
export async function publish(services: Services, publication: Publication): Promise<Published> {
  const { store, repository } = services;
  const firstPath = publication.threads[0]?.path ?? "";
  // Warms the store's cache while GitHub is being read, so that preparing the commit then takes only writes.
  void prefetch(
    Promise.all([watchedPosts(store), recentChangesOn(store, firstPath), lastDeployAt(store)]),
  );

  const { drafts, prepared, writtenAt } = await commit(repository, {
    files: publication.threads.map((change) => asFileChange(services, change)),
    prepare: (drafts) => prepareCommit(services, publication, drafts),
    deadline: publication.deadline,
  });
  const threads = new Map(drafts.map(({ path, after }) => [path, after]));
  try {
    await mapConcurrent(drafts, (draft) =>
      updateRecent(store, draft.path, (recent) =>
        prepared && writtenAt
          ? withCommit(recent, draft, prepared, writtenAt)
          : withEarlierAttempts(recent, draft),
      ),
    );
    return { threads, rebuild: prepared?.rebuild };
  } catch (error) {
    return { threads, rebuild: prepared?.rebuild, storeError: messageOf(error) };
  }
}

function asFileChange(services: Services, change: ThreadChange): FileChange<Draft> {
  const draftFrom = async (bytes: Uint8Array | undefined): Promise<Draft> => {
    const before = parseThread(change.file, bytes);
    if (!("comments" in before.document)) await refuseIfMoved(services, change);
    const after = change.apply(before);
    return { ...change, before, after, text: after === before ? undefined : formatThread(after) };
  };
  return { ...change, change: draftFrom };
}

/** Stores the attempt and makes the commit's message. A visible change may use a deploy from the monthly budget. */
async function prepareCommit(
  services: Services,
  publication: Publication,
  drafts: Draft[],
): Promise<PreparedCommit> {
  const { store, host } = services;
  const [id, at] = [randomId().slice(0, 10), Date.now()];
  const wantsDeploy = !publication.moreToCome && drafts.some(isVisibleToReaders);
  // Wanting no deploy counts as being refused one. Either way, a tag in the subject makes the host skip it.
  const permit = wantsDeploy ? consumeDeploy(services) : nextDeployAt(services).then(refusedPermit);
  const storeAttempt = ({ path, commentIds }: Draft): Promise<unknown> =>
    updateRecent(store, path, (recent) => {
      return { ...recent, attempts: [...recent.attempts, { id, at, commentIds }] };
    });
  try {
    const paths = drafts.map(({ path }) => path);
    await Promise.all([watch(store, paths), mapConcurrent(drafts, storeAttempt)]);
  } catch (error) {
    await (await permit).refund();
    throw error;
  }
  const { refusedUntil, refund } = await permit;
  const subject = refusedUntil ? withSkipTag(publication.subject, host) : publication.subject;
  const message = `${subject}\n\n${CHANGE_TRAILER}: ${id}`;
  return { id, message, rebuild: refusedUntil ?? "now", cancel: refund };
}

function isVisibleToReaders({ before, after, commentIds }: Draft): boolean {
  return commentIds.some((id) => !looksTheSame(commentIn(before, id), commentIn(after, id)));
}

function withSkipTag(subject: string, { skipTag, skipTagFirst }: Host): string {
  return skipTagFirst ? `${skipTag} ${subject}` : `${subject} ${skipTag}`;
}

/**
 * Records what a successful commit has changed, and deletes its attempt. Changes are ordered by `asOf`, when their
 * write was sent, since responses can arrive out of order.
 */
function withCommit(
  recent: RecentChanges,
  draft: Draft,
  { id, rebuild }: PreparedCommit,
  asOf: number,
): RecentChanges {
  const attempt = { id, at: Date.now(), commentIds: draft.commentIds };
  const deferred = rebuild !== "now";
  const changes = changesIn(draft.after, attempt, asOf).map((change) => ({ ...change, deferred }));
  // This commit is known to have made these changes, so a record of the same change by another is dropped.
  const isReplaced = (one: Change): boolean =>
    changes.some(
      ({ commentId, comment }) => commentId === one.commentId && looksTheSame(comment, one.comment),
    );
  const others = recent.changes.filter((one) => !isReplaced(one));
  return withRecorded({ ...recent, changes: others }, changes, [attempt]);
}

/**
 * For a retry that finds its change in git, or a write whose response was lost. An attempt that is still stored may
 * have made the change, so it is recorded with that one's id. The hourly run later deletes the attempt.
 */
function withEarlierAttempts(recent: RecentChanges, { after, commentIds }: Draft): RecentChanges {
  const attemptedChanges = recent.attempts.flatMap((attempt) => changesIn(after, attempt));
  const ownChanges = attemptedChanges.filter(({ commentId }) => commentIds.includes(commentId));
  return withRecorded(recent, ownChanges);
}
