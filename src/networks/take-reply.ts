import { randomId } from "../base/ids.ts";
import { isBlank } from "../base/text.ts";
import { cleanFields } from "../comments/form-fields.ts";
import { decisionBy, erased, NO_ADDRESSES, withNotes } from "../comments/life-cycle.ts";
import { cleanSource, commentIdAt } from "../comments/source.ts";
import type { Submission } from "../comments/submission.ts";
import { draftOf, saveSubmission } from "../moderation/intake/save-submission.ts";
import { recordOrigin } from "../moderation/origins.ts";
import { applyNewText } from "../moderation/readers/edit-own.ts";
import { posesAsAuthor } from "../moderation/readers/known-readers.ts";
import { pendingVersionOf } from "../moderation/readers/own-status.ts";
import { findByTicket, recordOnTicket, type Ticketed } from "../moderation/readers/tickets.ts";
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
  /** The id of the comment that it answers. */
  parent?: string;
  sentAt: number;
}

/** Takes in a reply that is new or edited, and notes in `known` that it has. Safe to repeat. */
export async function takeReply(round: Round, arrival: ArrivedReply): Promise<void> {
  const { services } = round;
  const { known, reply } = arrival;
  await round.attempt(async () => {
    const sending = { proof: proofOf(known), sent: await draftFrom(round, arrival) };
    const { comment, isRepeat } = await findByTicket(services.store, sending.proof, sending.sent);
    if (!comment) await takeNew(round, known.commentId, sending);
    else if (!isRepeat && !(await takeEdit(round, comment, sending))) return;
    known.version = reply.version;
  });
}

async function takeNew(
  { services, saved }: Round,
  commentId: string,
  sending: Ticketed,
): Promise<void> {
  const { sent } = sending;
  const found = await liveComment(services, sent.path, commentId);
  if (!found) return void saved.push(await saveSubmission(services, sent, sending));

  // It was imported. With a submission of its own, it can be edited and deleted like any other.
  const placeholder = erased({
    id: randomId(),
    status: found.comment.deleted ? "removed" : "approved",
    sentAt: sent.sentAt,
    post: found.post,
    decision: decisionBy({ kind: "moderator" }),
    commentId,
  });
  await recordOnTicket(services.store, placeholder.id, sending);
  await recordOrigin(services.store, placeholder);
  await submissions.create(services.store, placeholder.id, placeholder);
}

/** False if it is to be offered again: a rejection may be undone, and then the new words count. */
async function takeEdit(
  round: Round,
  comment: Submission,
  { proof, sent }: Ticketed,
): Promise<boolean> {
  const { services } = round;
  const isPublished = comment.status === "approved";
  if (!isPublished && !(await pendingVersionOf(services.store, comment))) return false;
  // A reply that was asked about by itself does not say what it answers.
  const sending = { proof, sent: { ...sent, parent: comment.parent } };
  try {
    const saved = await applyNewText(services, comment, sending);
    round.saved.push(saved);
    // Also when the words are the published ones again, so that the next edit is no repeat.
    await recordOnTicket(services.store, saved.submission?.id ?? comment.id, { proof, sent });
  } catch (error) {
    // Otherwise the owner has taken it out of git by hand.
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
    ...NO_ADDRESSES,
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

/** An import may have brought the reply already, under another spelling of its address. */
export async function commentIdFor(
  services: Services,
  { path }: Announcement,
  { address, otherAddress }: Reply,
): Promise<string> {
  const other = otherAddress && commentIdAt(otherAddress);
  if (other && (await liveComment(services, path, other))) return other;
  return commentIdAt(cleanSource(address) ?? address);
}
