import { randomId } from "../base/ids.ts";
import { isBlank } from "../base/text.ts";
import { cleanFields } from "../comments/form-fields.ts";
import { decisionBy, erased, NO_PERSONAL_DETAILS, withNotes } from "../comments/life-cycle.ts";
import { cleanSource, commentIdAt } from "../comments/source.ts";
import type { Submission } from "../comments/submission.ts";
import { draftOf, saveSubmission } from "../moderation/intake/save-submission.ts";
import { recordOrigin } from "../moderation/origins.ts";
import { applyNewText } from "../moderation/readers/edit-own.ts";
import { posesAsAuthor } from "../moderation/readers/known-readers.ts";
import { pendingVersionOf } from "../moderation/readers/own-status.ts";
import { findByTicket, recordOnTicket, type TicketedForm } from "../moderation/readers/tickets.ts";
import type { Services } from "../ports/services.ts";
import { liveComment } from "../publishing/live-thread.ts";
import { readLook, readPosts } from "../publishing/read-build.ts";
import { Refusal } from "../render/refusal.ts";
import { submissions } from "../store/submissions.ts";
import type { Announcement } from "./announcements.ts";
import { markdownOf } from "./as-markdown.ts";
import type { Reply } from "./clients/network.ts";
import { proofOf, type FollowedReply } from "./followed-replies.ts";
import type { Round } from "./round.ts";

interface ArrivedReply {
  announcement: Announcement;
  known: FollowedReply;
  reply: Reply;
  /** The id of the comment that the reply answers. */
  parent?: string;
  sentAt: number;
}

/**
 * Submits a new or edited reply from Mastodon or Bluesky for moderation, and records its version in `known`.
 * Safe to repeat. A ticket is the record that ties a writer to their submissions, as for a reader's comment.
 */
export async function submitReply(round: Round, arrival: ArrivedReply): Promise<void> {
  const { services } = round;
  const { known, reply } = arrival;
  await round.attempt(async () => {
    const ticketed = { proof: proofOf(known), sent: await draftFrom(round, arrival) };
    const { comment, isRepeat } = await findByTicket(services.store, ticketed.proof, ticketed.sent);
    if (!comment) await takeNew(round, known.commentId, ticketed);
    else if (!isRepeat && !(await takeEdit(round, comment, ticketed))) return;
    known.version = reply.version;
  });
}

async function takeNew(round: Round, commentId: string, ticketed: TicketedForm): Promise<void> {
  const { services, saved } = round;
  const { sent } = ticketed;
  const found = await liveComment(services, sent.path, commentId);
  if (!found) return void saved.push(await saveSubmission(services, sent, ticketed));

  // The reply was imported earlier. A placeholder submission lets it be edited and deleted like any other.
  const placeholder = erased({
    id: randomId(),
    status: found.comment.deleted ? "removed" : "approved",
    sentAt: sent.sentAt,
    post: found.post,
    decision: decisionBy({ kind: "moderator" }),
    commentId,
  });
  await recordOnTicket(services.store, placeholder.id, ticketed);
  await recordOrigin(services.store, placeholder);
  await submissions.create(services.store, placeholder.id, placeholder);
}

/** Applies an edit. Returns false for a rejected comment, to be retried in case the rejection is undone. */
async function takeEdit(round: Round, comment: Submission, edit: TicketedForm): Promise<boolean> {
  const { services } = round;
  const { proof, sent } = edit;
  const isPublished = comment.status === "approved";
  if (!isPublished && !(await pendingVersionOf(services.store, comment))) return false;
  // The stored parent is kept, since a reply that was looked up by its id comes without one.
  const ticketed = { proof, sent: { ...sent, parent: comment.parent } };
  try {
    const saved = await applyNewText(services, comment, ticketed);
    round.saved.push(saved);
    // Recorded even if the text is back to the published one, so that the next edit is not taken for a repeat.
    await recordOnTicket(services.store, saved.submission?.id ?? comment.id, { proof, sent });
  } catch (error) {
    // A 404 means that the owner has deleted the comment from git by hand, so there is nothing to edit.
    if (!(error instanceof Refusal && error.status === 404)) throw error;
  }
  return true;
}

async function draftFrom({ services, network }: Round, arrival: ArrivedReply): Promise<Submission> {
  const { announcement, known, reply, parent, sentAt } = arrival;
  const { name, handle, profile, isOwner } = reply.writer;
  const post = (await readPosts(services)).find(announcement.path);
  const fields = cleanFields({
    path: post?.path ?? announcement.path,
    name: isBlank(name) ? handle : name,
    url: profile,
    parent,
    comment: markdownOf(reply, (await readLook(services, post?.locale)).labels),
  });
  const address = cleanSource(reply.address) ?? "";
  const draft: Submission = {
    ...draftOf(fields, { sentAt, reader: known.reader }),
    ...NO_PERSONAL_DETAILS,
    formId: undefined,
    post,
    commentId: known.commentId,
    source: { network: network.name, address, handle, writtenAt: known.at, isOwner },
  };
  const isPosing = !isOwner && (await posesAsAuthor(services, draft));
  return withNotes(
    draft,
    { kind: "writtenElsewhere", detail: network.name },
    post ? undefined : { kind: "unknownPost", detail: draft.path },
    isPosing ? { kind: "authorsName" } : undefined,
  );
}

/** Derives the comment's id from the reply's URL, or from its other URL if an import has already used that. */
export async function commentIdFor(
  services: Services,
  { path }: Announcement,
  { address, otherAddress }: Reply,
): Promise<string> {
  const other = otherAddress && commentIdAt(otherAddress);
  if (other && (await liveComment(services, path, other))) return other;
  return commentIdAt(cleanSource(address) ?? address);
}
