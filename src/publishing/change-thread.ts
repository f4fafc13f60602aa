import { ahead, mapSome } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { messageOf } from "../base/problem.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { commentIn, looksTheSame } from "../comments/comment.ts";
import { formatThread, parseThread, type Thread } from "../comments/thread.ts";
import type { Host } from "../ports/host.ts";
import type { Services } from "../ports/services.ts";
import { refusedTurn } from "../store/rate-limit.ts";
import { commit, type FileChange } from "./commit.ts";
import { lastDeployAt, takeDeployTurn, type Rebuild } from "./deploy-budget.ts";
import { changesIn, recentOn, updateRecent, withNoted, type Recent } from "./recent-changes.ts";
import { watch, watchedPosts } from "./watch-list.ts";

export interface ThreadChange extends Pick<FileChange<Draft>, "file" | "mayBeNew"> {
  path: string;
  /** The comments that it touches. */
  commentIds: string[];
  /** Gives back the same thread if the change is already in it. */
  apply: (thread: Thread) => Thread;
}

/** One commit. */
interface Publication {
  /** Never a visitor's words: GitHub and hosts act on some. */
  subject: string;
  threads: ThreadChange[];
  /** When to stop trying again. */
  until: number;
  /** Leaves the deploy to a later commit of the batch. */
  moreToCome?: boolean;
}

export interface Published {
  /** As they are in git now, by path. */
  threads: Map<string, Thread>;
  /** Missing if the change was there already, and no commit was made. */
  rebuild?: Rebuild;
  /** Why the store does not know of the change, which is in git. Trying again mends that. */
  unrecorded?: string;
}

interface Draft extends ThreadChange {
  before: Thread;
  after: Thread;
  text?: string;
}

interface Plan {
  id: string;
  message: string;
  rebuild: Rebuild;
  cancel: () => Promise<unknown>;
}

/** The one way that a function changes a thread: say that it will, commit, and note what git has. */
export async function publish(services: Services, publication: Publication): Promise<Published> {
  const { store, repository } = services;
  const firstPath = publication.threads[0]?.path ?? "";
  // Read while GitHub is at work, so that the plan then takes only writes.
  void ahead(Promise.all([watchedPosts(store), recentOn(store, firstPath), lastDeployAt(store)]));

  const { drafts, plan, writtenAt } = await commit(repository, {
    files: publication.threads.map(asFileChange),
    prepare: (drafts) => prepare(services, publication, drafts),
    until: publication.until,
  });
  const threads = new Map(drafts.map(({ path, after }) => [path, after]));
  try {
    await mapSome(drafts, (draft) =>
      updateRecent(store, draft.path, (recent) =>
        plan && writtenAt ? withCommit(recent, draft, plan, writtenAt) : withFound(recent, draft),
      ),
    );
    return { threads, rebuild: plan?.rebuild };
  } catch (error) {
    return { threads, rebuild: plan?.rebuild, unrecorded: messageOf(error) };
  }
}

function asFileChange(thread: ThreadChange): FileChange<Draft> {
  const change = (bytes: Uint8Array | undefined): Draft => {
    const before = parseThread(thread.file, bytes);
    const after = thread.apply(before);
    return { ...thread, before, after, text: after === before ? undefined : formatThread(after) };
  };
  return { ...thread, change };
}

/** Stores the attempt, and takes a deploy from the budget if readers would see a difference. */
async function prepare(
  services: Services,
  publication: Publication,
  drafts: Draft[],
): Promise<Plan> {
  const { store, host } = services;
  const [id, at] = [randomId().slice(0, 10), Date.now()];
  const wantsDeploy = !publication.moreToCome && drafts.some(isVisible);
  const turn = wantsDeploy ? takeDeployTurn(services) : Promise.resolve(refusedTurn(at));
  const open = ({ path, commentIds }: Draft): Promise<unknown> =>
    updateRecent(store, path, ({ changes, attempts }) => {
      return { changes, attempts: [...attempts, { id, at, commentIds }] };
    });
  try {
    const paths = drafts.map(({ path }) => path);
    await Promise.all([watch(store, paths), mapSome(drafts, open)]);
  } catch (error) {
    await (await turn).giveBack();
    throw error;
  }
  const { refusedUntil, giveBack } = await turn;
  const subject = refusedUntil ? skipping(publication.subject, host) : publication.subject;
  const message = `${subject}\n\n${CHANGE_TRAILER}: ${id}`;
  return { id, message, rebuild: refusedUntil ?? "now", cancel: giveBack };
}

function isVisible({ before, after, commentIds }: Draft): boolean {
  return commentIds.some((id) => !looksTheSame(commentIn(before, id), commentIn(after, id)));
}

function skipping(subject: string, { skipTag, skipTagFirst }: Host): string {
  return skipTagFirst ? `${skipTag} ${subject}` : `${subject} ${skipTag}`;
}

function withCommit(recent: Recent, draft: Draft, { id, rebuild }: Plan, asOf: number): Recent {
  const attempt = { id, at: Date.now(), commentIds: draft.commentIds };
  const changes = changesIn(draft.after, attempt, asOf);
  const deferred = rebuild !== "now";
  return withNoted(
    recent,
    changes.map((change) => ({ ...change, deferred })),
    [attempt],
  );
}

/** An attempt whose end is unknown may have made the change. It stays open, since reads can lag. */
function withFound(recent: Recent, { after, commentIds }: Draft): Recent {
  const found = recent.attempts.flatMap((attempt) => changesIn(after, attempt));
  return withNoted(
    recent,
    found.filter(({ commentId }) => commentIds.includes(commentId)),
  );
}
