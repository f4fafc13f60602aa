import { ahead, mapSome } from "../base/concurrency.ts";
import { messageOf } from "../base/problem.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { commentOf } from "../comments/comment.ts";
import { formatThread, parseThread, type Thread } from "../comments/thread.ts";
import type { Host } from "../ports/host.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import type { Store } from "../ports/store.ts";
import {
  knownChangedPosts,
  updateChangedPosts,
  withPosts,
  type ChangedPost,
} from "./changed-posts.ts";
import { noTurn, takeDeployTurn, type Rebuild } from "./deploy-budget.ts";
import { purgeNow } from "./purge.ts";
import { commit, type Commit, type FileChange } from "./read-change-write.ts";
import { changesTo, noteChanges, type Change } from "./unbuilt-changes.ts";

export interface ThreadChange extends Pick<FileChange, "file" | "firstRead"> {
  path: string;
  /** For each comment that is touched, an id that stays the same when the change is tried again. */
  changes: { id: string; commentId: string }[];
  /** Gives back the same thread if the change is already in it. */
  apply: (thread: Thread) => Thread;
}

/** One commit. */
export interface Publication extends Pick<Commit, "until"> {
  /** Never a visitor's words: GitHub and hosts act on some. */
  subject: string;
  threads: ThreadChange[];
  /** Leaves the deploy and the purge to whoever makes the batch. */
  moreToCome?: boolean;
}

export interface Published {
  /** As they are in git now, by file. */
  threads: Map<string, Thread>;
  /** False if the change was there already. */
  committed: boolean;
  rebuild: Rebuild;
  /** Why the store does not know of the change, which is in git. Trying again mends that. */
  unrecorded?: string;
}

/** The one way that a function changes a thread: commit, within the budget, and tell the API. */
export async function publish(services: Services, publication: Publication): Promise<Published> {
  const { store, repository, host } = services;
  const turn = publication.moreToCome ? Promise.resolve(noTurn()) : takeDeployTurn(services);
  // Read while GitHub is at work, so that noting the change afterwards takes only writes.
  void ahead(
    Promise.all([knownChangedPosts(store), changesTo(store, publication.threads[0]?.path ?? "")]),
  );

  const threads = new Map<string, Thread>();
  const files = publication.threads.map(({ file, firstRead, apply }): FileChange => ({
    file,
    firstRead,
    change(bytes) {
      const before = parseThread(file, bytes);
      const after = apply(before);
      threads.set(file, after);
      return after === before ? undefined : formatThread(after);
    },
  }));
  const message = async (): Promise<string> => messageFor(publication, (await turn).rebuild, host);
  const committed = await commit(repository, { files, message, until: publication.until }).catch(
    async (error: unknown) => {
      if (!(error instanceof Unconfirmed)) await (await turn).giveBack();
      throw error;
    },
  );
  if (!committed) await (await turn).giveBack();

  const published = { threads, committed, rebuild: (committed ? await turn : noTurn()).rebuild };
  try {
    const noted = await mapSome(publication.threads, (change) => note(store, change, published));
    await updateChangedPosts(store, (known) => withPosts(known, noted));
  } catch (error) {
    return { ...published, unrecorded: messageOf(error) };
  }
  if (!publication.moreToCome) await services.later(purgeNow(services));
  return published;
}

async function note(
  store: Store,
  { path, file, changes }: ThreadChange,
  { threads, committed, rebuild }: Published,
): Promise<ChangedPost> {
  const noted = changes.map(({ id, commentId }): Change => {
    const entry = threads.get(file)?.entries.get(commentId);
    const comment = entry && commentOf(commentId, entry);
    return { id, commentId, comment, at: Date.now(), deferred: rebuild !== "now" };
  });
  return { path, changes: await noteChanges(store, path, noted, committed) };
}

function messageFor(
  { subject, threads }: Publication,
  rebuild: Rebuild,
  { skipTag, skipTagFirst }: Host,
): string {
  const trailers = threads.flatMap(({ changes }) =>
    changes.map(({ id }) => `${CHANGE_TRAILER}: ${id}`),
  );
  const skipping = skipTagFirst ? `${skipTag} ${subject}` : `${subject} ${skipTag}`;
  return `${rebuild === "now" ? subject : skipping}\n\n${trailers.join("\n")}`;
}
