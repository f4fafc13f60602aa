import { isoDate } from "../base/time.ts";
import { withKeys } from "../comments/edit-entry.ts";
import { commentIdOf } from "../comments/submission.ts";
import { addEntries, type Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published, type ThreadChange } from "../publishing/change-thread.ts";
import { isIn } from "./claims.ts";
import type { Claimed } from "./prepare-approval.ts";
import { readerEntry } from "./thread-entries.ts";

/** The claimed comments of one post. */
export type ForOnePost = [Claimed, ...Claimed[]];

/** Puts claimed comments, and the author's answers to them, into their threads with one commit. */
export function append(
  services: Services,
  posts: ForOnePost[],
  timing: { until: number; moreToCome: boolean },
): Promise<Published> {
  const threads = posts.map((claimed): ThreadChange => {
    const [{ claim }] = claimed;
    return {
      path: claim.path,
      file: claim.file,
      commentIds: claimed.flatMap(({ waiting, answer }) =>
        [commentIdOf(waiting), answer?.id ?? []].flat(),
      ),
      apply: (thread) => withEdits(withNewComments(thread, claimed), claimed),
      mayBeNew: claimed.some(({ waiting }) => !waiting.replaces),
    };
  });
  const ids = threads.flatMap(({ commentIds }) => commentIds);
  const verb = posts.flat().every(({ waiting }) => waiting.replaces) ? "Edit" : "Add";
  const subject = `${verb} ${ids.length > 1 ? `${ids.length} comments` : `comment ${ids.join()}`}`;
  return publish(services, { subject, threads, ...timing });
}

function withNewComments(thread: Thread, claimed: Claimed[]): Thread {
  const comments = claimed
    .filter(({ waiting }) => !waiting.replaces)
    .map(({ waiting, passed }) => readerEntry({ ...waiting, ...passed }))
    // A reader can send anything as `parent`. A reply from a network may be approved before its own.
    .map((entry) =>
      entry.source || thread.entries.has(entry.parent ?? "")
        ? entry
        : { ...entry, parent: undefined },
    );
  const answers = claimed
    .flatMap(({ answer }) => answer ?? [])
    .filter(({ parent = "" }) => thread.entries.get(parent)?.deleted !== true);
  return addEntries(thread, [...comments, ...answers]);
}

/** An edit changes the text, and the name or website only where the moderator has changed that. */
function withEdits(thread: Thread, claimed: Claimed[]): Thread {
  return claimed.reduce((before, { waiting, passed }) => {
    const { id, name, url, comment, markdown } = readerEntry({ ...waiting, ...passed });
    const edited = isoDate(waiting.sentAt);
    const entry = waiting.replaces ? before.entries.get(id) : undefined;
    if (!entry || entry.deleted === true || isIn(before, waiting)) return before;
    return withKeys(before, id, {
      ...(name !== waiting.name && { name }),
      ...(url !== waiting.url && { url }),
      ...(markdown !== entry.markdown && { comment, markdown, edited }),
    });
  }, thread);
}
