import { isoDate } from "../base/time.ts";
import { commentIdOf } from "../comments/submission.ts";
import { addEntries, withKeys, type Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published, type ThreadChange } from "../publishing/change-thread.ts";
import { hasLandedIn } from "./claims.ts";
import type { ClaimedApproval } from "./prepare-approval.ts";
import { readerEntry } from "./thread-entries.ts";

/** The approvals of a batch that are for one post. Each is claimed, so it can no longer be rejected. */
export type ApprovalsOnPost = [ClaimedApproval, ...ClaimedApproval[]];

/** Puts claimed comments, and the author's replies to them, into their threads with one commit. */
export function appendComments(
  services: Services,
  posts: ApprovalsOnPost[],
  timing: { deadline: number; moreToCome: boolean },
): Promise<Published> {
  const threads = posts.map((claimed): ThreadChange => {
    const [{ claim }] = claimed;
    return {
      path: claim.path,
      file: claim.file,
      commentIds: claimed.flatMap(({ submission, authorReply }) =>
        [commentIdOf(submission), authorReply?.id ?? []].flat(),
      ),
      apply: (thread) => withEdits(withNewComments(thread, claimed), claimed),
      mayBeNew: claimed.some(({ submission }) => !submission.replaces),
    };
  });
  const ids = threads.flatMap(({ commentIds }) => commentIds);
  const verb = posts.flat().every(({ submission }) => submission.replaces) ? "Edit" : "Add";
  const subject = `${verb} ${ids.length > 1 ? `${ids.length} comments` : `comment ${ids.join()}`}`;
  return publish(services, { subject, threads, ...timing });
}

function withNewComments(thread: Thread, claimed: ClaimedApproval[]): Thread {
  const comments = claimed
    .filter(({ submission }) => !submission.replaces)
    .map(({ submission, approvedFields }) => readerEntry({ ...submission, ...approvedFields }))
    // A reader can send anything as `parent`, so an unknown one is dropped. A reply from Mastodon or Bluesky,
    // which has a `source`, keeps its parent, since that may be approved later.
    .map((entry) =>
      entry.source || thread.entries.has(entry.parent ?? "")
        ? entry
        : { ...entry, parent: undefined },
    );
  // The author's reply is left out if the comment that it answers was removed meanwhile.
  const authorReplies = claimed
    .flatMap(({ authorReply }) => authorReply ?? [])
    .filter(({ parent = "" }) => thread.entries.get(parent)?.deleted !== true);
  return addEntries(thread, [...comments, ...authorReplies]);
}

/**
 * A submission that `replaces` a comment is an edit. It changes the text, and the name or website
 * only where the moderator has changed that.
 */
function withEdits(thread: Thread, claimed: ClaimedApproval[]): Thread {
  return claimed.reduce((before, { submission, approvedFields }) => {
    const { id, name, url, comment, markdown } = readerEntry({ ...submission, ...approvedFields });
    const edited = isoDate(submission.sentAt);
    const entry = submission.replaces ? before.entries.get(id) : undefined;
    if (!entry || entry.deleted === true || hasLandedIn(before, submission)) return before;
    return withKeys(before, id, {
      ...(name !== submission.name && { name }),
      ...(url !== submission.url && { url }),
      ...(markdown !== entry.markdown && { comment, markdown, edited }),
    });
  }, thread);
}
