import { ahead } from "../base/concurrency.ts";
import { messageOf } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { CHANGE_TRAILER } from "../comments/build-data.ts";
import { commentOf } from "../comments/comment.ts";
import { formatThread, parseThread, type Thread } from "../comments/thread.ts";
import type { Host } from "../ports/host.ts";
import { Unconfirmed } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { noTurn, type Rebuild, takeDeployTurn } from "./deploy-budget.ts";
import { commit, type Commit } from "./read-change-write.ts";
import { type Change, changesTo, noteChanges } from "./unbuilt-changes.ts";

export interface ThreadChange extends Pick<Commit, "file" | "until" | "firstRead"> {
  path: string;
  /** The commit's subject. Never a visitor's words: GitHub and hosts act on some. */
  subject: string;
  /** For each comment that is touched, an id that stays the same when the change is tried again. */
  changes: { id: string; commentId: string }[];
  /** Gives back the same thread if the change is already in it. */
  apply: (thread: Thread) => Thread;
  /** Leaves the deploy to a later commit of the same batch. */
  moreToCome?: boolean;
}

export interface Published {
  /** As it is in git now. */
  thread: Thread;
  /** False if the change was there already. */
  committed: boolean;
  rebuild: Rebuild;
  /** Why the store does not know of the change, which is in git. Trying again mends that. */
  unrecorded?: string;
}

/** The one way that a function changes a thread: commit, within the budget, and tell the API. */
export async function publish(services: Services, change: ThreadChange): Promise<Published> {
  const { path, file, changes, until, firstRead } = change;
  const turn = change.moreToCome ? Promise.resolve(noTurn()) : takeDeployTurn(services);
  // Read while GitHub is at work, so that noting the change afterwards is a single write.
  void ahead(changesTo(services.store, path));
  let thread = parseThread(file, undefined);
  const committed = await commit(services.repository, {
    file,
    until,
    firstRead,
    message: async () => messageFor(change, (await turn).rebuild, services.host),
    change(bytes) {
      const before = parseThread(file, bytes);
      thread = change.apply(before);
      return thread === before ? undefined : formatThread(thread);
    },
  }).catch(async (error: unknown) => {
    if (!(error instanceof Unconfirmed)) await (await turn).giveBack();
    throw error;
  });

  if (!committed) await (await turn).giveBack();
  const { rebuild } = committed ? await turn : noTurn();
  const noted = changes.map(({ id, commentId }): Change => {
    const entry = thread.entries.get(commentId);
    const comment = entry && commentOf(commentId, entry);
    return { id, commentId, comment, at: Date.now(), deferred: rebuild !== "now" };
  });
  try {
    await noteChanges(services.store, path, noted, committed);
  } catch (error) {
    return { thread, committed, rebuild, unrecorded: messageOf(error) };
  }
  await services.later(tryTo("purge the CDN's cache", async () => services.purge?.(path)));
  return { thread, committed, rebuild };
}

function messageFor(
  { subject, changes }: ThreadChange,
  rebuild: Rebuild,
  { skipTag }: Host,
): string {
  const trailers = changes.map(({ id }) => `${CHANGE_TRAILER}: ${id}`).join("\n");
  return `${rebuild === "now" ? subject : `${subject} ${skipTag}`}\n\n${trailers}`;
}
