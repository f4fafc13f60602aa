import { randomId } from "../base/ids.ts";
import { isBlank } from "../base/text.ts";
import { cleanFields } from "../comments/form-fields.ts";
import { decisionBy, erased, NO_PERSONAL_DETAILS, withNotes } from "../comments/life-cycle.ts";
import { cleanSource, commentIdAt } from "../comments/source.ts";
import type { Note, Submission } from "../comments/submission.ts";
import { draftOf, saveSubmission } from "../moderation/intake/save-submission.ts";
import { linkToComment } from "../moderation/origins.ts";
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

/*
 * Turns a reply on Mastodon or Bluesky into a submission, as if a reader had sent the comment form. A ticket is
 * the stored record that ties a comment and its edits to their writer. A round is one hourly poll of a network.
 */

interface ArrivedReply {
  announcement: Announcement;
  /** Postbag's own record of the reply. */
  known: FollowedReply;
  reply: Reply;
  /** The id of the comment that the reply answers. */
  parent?: string;
  sentAt: number;
}

/** Submits a new or edited reply for moderation, then notes that this version is dealt with. Safe to repeat. */
export async function submitReply(round: Round, arrival: ArrivedReply): Promise<void> {
  const { store } = round.services;
  const { known: record, reply } = arrival;
  await round.attempt(async () => {
    const form = { proof: proofOf(record), sent: await draftFrom(round, arrival) };
    const { comment, isRepeat } = await findByTicket(store, form.proof, form.sent);
    if (!comment) await takeNew(round, record.commentId, form);
    else if (!isRepeat) {
      const isEditable = comment.status === "approved" || (await pendingVersionOf(store, comment));
      // An edit to a rejected comment is left for a later round, in case the rejection is undone.
      if (!isEditable) return;
      await takeEdit(round, comment, form);
    }
    record.version = reply.version;
  });
}

async function takeNew(round: Round, commentId: string, form: TicketedForm): Promise<void> {
  const { services, saved } = round;
  const imported = await liveComment(services, form.sent.path, commentId);
  if (!imported) return void saved.push(await saveSubmission(services, form.sent, form));

  // An import has already published the reply. An empty submission lets it be edited and deleted like any other.
  const placeholder = erased({
    id: randomId(),
    status: imported.comment.deleted ? "removed" : "approved",
    sentAt: form.sent.sentAt,
    post: imported.post,
    decision: decisionBy({ kind: "moderator" }),
    commentId,
  });
  await recordOnTicket(services.store, placeholder.id, form);
  await linkToComment(services.store, placeholder);
  await submissions.create(services.store, placeholder.id, placeholder);
}

async function takeEdit(round: Round, comment: Submission, edit: TicketedForm): Promise<void> {
  const { services } = round;
  // The stored parent is kept, since a reply that was looked up by its id comes without one.
  const editWithParent = { ...edit, sent: { ...edit.sent, parent: comment.parent } };
  try {
    const saved = await applyNewText(services, comment, editWithParent);
    round.saved.push(saved);
    // The ticket notes even a return to the published text, or the next edit could be mistaken for a repeat.
    await recordOnTicket(services.store, saved.submission?.id ?? comment.id, edit);
  } catch (error) {
    // A 404 means that the owner has deleted the comment from git by hand, so there is nothing to edit.
    if (!(error instanceof Refusal && error.status === 404)) throw error;
  }
}

/** Makes the submission for a reply, with notes for the moderator. It does not store it. */
async function draftFrom({ services, network }: Round, arrival: ArrivedReply): Promise<Submission> {
  const { announcement, known: record, reply, parent, sentAt } = arrival;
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
    ...draftOf(fields, { sentAt, reader: record.reader }),
    ...NO_PERSONAL_DETAILS,
    formId: undefined,
    post,
    commentId: record.commentId,
    source: { network: network.name, address, handle, writtenAt: record.at, isOwner },
  };
  const isPosing = !isOwner && (await posesAsAuthor(services, draft));
  const notes: Note[] = [{ kind: "writtenElsewhere", detail: network.name }];
  if (!post) notes.push({ kind: "unknownPost", detail: draft.path });
  if (isPosing) notes.push({ kind: "authorsName" });
  return withNotes(draft, ...notes);
}

/** Derives the comment's id from the reply's URL, or from its other URL if an import has already used that. */
export async function commentIdFor(
  services: Services,
  { path }: Announcement,
  { address, otherAddress }: Reply,
): Promise<string> {
  const otherId = otherAddress && commentIdAt(otherAddress);
  if (otherId && (await liveComment(services, path, otherId))) return otherId;
  return commentIdAt(cleanSource(address) ?? address);
}
