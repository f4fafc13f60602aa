import { isoDate } from "../base/time.ts";
import { wasLost } from "../comments/life-cycle.ts";
import { commentIdOf } from "../comments/submission.ts";
import { addEntries, withKeys, type Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { publish, type Published, type ThreadChange } from "../publishing/change-thread.ts";
import { hasLandedIn } from "./claims.ts";
import type { ClaimedApproval } from "./prepare-approval.ts";
import { readerEntry } from "./thread-entries.ts";

/** The approvals of a batch that are for one post. Each is claimed: it can no longer be rejected. */
export type ApprovalsOnPost = [ClaimedApproval, ...ClaimedApproval[]];

/** Puts approved comments and edits, and the site author's replies, into their thread files with one commit. */
export function appendComments(
  services: Services,
  posts: ApprovalsOnPost[],
  timing: { deadline: number; moreToCome: boolean },
): Promise<Published> {
  const threads = posts.map(threadChangeOf);
  const ids = threads.flatMap(({ commentIds }) => commentIds);
  const verb = posts.flat().every(isEdit) ? "Edit" : "Add";
  const subject = `${verb} ${ids.length > 1 ? `${ids.length} comments` : `comment ${ids.join()}`}`;
  return publish(services, { subject, threads, ...timing });
}

/** An edit is a submission by which a reader changes a comment that is already published. */
const isEdit = ({ submission }: ClaimedApproval): boolean => Boolean(submission.replaces);

function threadChangeOf(approvals: ApprovalsOnPost): ThreadChange {
  const { path, file } = approvals[0].claim;
  const commentIds = approvals.flatMap(({ submission, authorReply }) =>
    authorReply ? [commentIdOf(submission), authorReply.id] : [commentIdOf(submission)],
  );
  const apply = (thread: Thread): Thread =>
    approvals.filter(isEdit).reduce(withEdit, withNewComments(thread, approvals));
  // These may be the post's first comments, unless all are edits, or an earlier approval may have made the file.
  const isRetry = approvals.some(({ submission }) => submission.claims.length > 1);
  return { path, file, commentIds, apply, mayBeNew: !approvals.every(isEdit) && !isRetry };
}

function withNewComments(thread: Thread, approvals: ClaimedApproval[]): Thread {
  const comments = approvals
    .filter((approval) => !isEdit(approval))
    .map(({ submission, approvedFields }) => {
      const entry = readerEntry({ ...submission, ...approvedFields });
      // A `parent` that is not in the thread is dropped, since a reader can send anything as that. A reply from
      // a network, or one that git has lost, keeps its parent, since that may be approved later.
      const mayComeLater = Boolean(entry.source) || wasLost(submission);
      const keepsParent = mayComeLater || thread.entries.has(entry.parent ?? "");
      return keepsParent ? entry : { ...entry, parent: undefined };
    });
  // The author's reply is left out if the comment that it answers was removed meanwhile.
  const authorReplies = approvals
    .flatMap(({ authorReply }) => authorReply ?? [])
    .filter(({ parent = "" }) => thread.entries.get(parent)?.deleted !== true);
  return addEntries(thread, [...comments, ...authorReplies]);
}

/** Applies an edit to the comment's text. The name or website changes only if the moderator has changed it. */
function withEdit(thread: Thread, { submission, approvedFields }: ClaimedApproval): Thread {
  const { id, name, url, comment, markdown } = readerEntry({ ...submission, ...approvedFields });
  const entry = thread.entries.get(id);
  if (!entry || entry.deleted === true || hasLandedIn(thread, submission)) return thread;
  return withKeys(thread, id, {
    ...(name !== submission.name && { name }),
    ...(url !== submission.url && { url }),
    ...(markdown !== entry.markdown && { comment, markdown, edited: isoDate(submission.sentAt) }),
  });
}
