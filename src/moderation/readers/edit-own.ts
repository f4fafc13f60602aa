import { textOf } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { decisionBy, toTakenDown, withNotes, type Transition } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal, validateWording } from "../../render/refusal.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { approve } from "../approve.ts";
import { findLandedApproval, refuseNewClaims } from "../claims.ts";
import { autoPublishAndNotify } from "../intake/auto-publish.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { draftOf, saveSubmission, type Saved } from "../intake/save-submission.ts";
import { actingAsWriter, logDecision } from "../log.ts";
import { updateSubmission, type UpdateResult } from "../update-submission.ts";
import { pendingVersionOf, publishedEntry } from "./own-status.ts";
import { findByTicket, recordOnTicket, type Proof, type TicketedForm } from "./tickets.ts";

/* A reader edits their own comment. A "claim" on a submission marks an approval that has begun (see claims.ts). */

/** Takes a writer's edit from the editor on the page. `sentAt` is when the request arrived, which orders edits. */
export async function editOwn(
  services: Services & { ip: string },
  proof: Proof,
  { typed, sentAt }: { typed: string; sentAt: number },
): Promise<void> {
  const { markdown } = validateWording({ name: ANONYMOUS, markdown: typed });
  const { comment } = await findByTicket(services.store, proof);
  if (!comment) throw new Refusal("notChanged", 404);
  const { path, parent, name, url, email, notify } = comment;
  const fields = { path, parent, name, url, email, notify, markdown, notes: [] };
  const sent = draftOf(fields, { sentAt, ip: services.ip, reader: proof.reader });
  const saved = await applyNewText(services, comment, { proof, sent });
  await services.inBackground(autoPublishAndNotify(services, saved));
}

/**
 * Applies a writer's new text. A waiting comment is changed in place. A published one gets an edit: a
 * submission that waits like a new comment. Throws if the comment is gone, or is just being approved.
 */
export async function applyNewText(
  services: Services,
  original: Submission,
  form: TicketedForm,
): Promise<Saved> {
  const comment = await withApprovalFinished(services, original);
  const pending = await pendingVersionOf(services.store, comment);
  const isCommentPending = pending?.id === comment.id;
  if (isCommentPending) return editInPlace(services, comment, form);

  const earlierEdit = pending && (await withApprovalFinished(services, pending));
  const { entry, post } = await publishedEntry(services, comment);
  const { sent } = form;
  if (sent.markdown === entry.markdown) {
    // Going back to the published text withdraws an edit that waits.
    if (earlierEdit && earlierEdit.status !== "approved")
      await updateUnlessClaimed(services, earlierEdit, toTakenDown(decisionBy({ kind: "writer" })));
    return { submission: comment, isNew: false };
  }
  if (earlierEdit?.status === "waiting") return editInPlace(services, earlierEdit, form);

  // Notes the edit on the original, so that its old text is no longer mistaken for a repeat of its form.
  await updateSubmission(services, comment, (latest) => ({ ...latest, changedAt: sent.sentAt }));
  const writer = { name: textOf(entry.name) || ANONYMOUS, url: textOf(entry.url) || undefined };
  // An edit has no parent of its own. The published comment keeps the one that it has.
  const target = { replaces: commentIdOf(comment), path: post.path, post, parent: undefined };
  const newEdit = withNotes({ ...sent, ...writer, ...target }, { kind: "isEdit" });
  const saved = await saveSubmission(services, newEdit, form);
  if (saved.isNew) await logDecision(actingAsWriter(services), "edited", saved.submission);
  return saved;
}

const TEXT_KEYS = ["markdown", "html", "overflow"] as const;
const FORM_KEYS = [...TEXT_KEYS, "name", "url", "email", "parent", "notify"] as const;

/** Rewords a waiting submission, unless it has a newer text. Its revision rises, so a moderator must reread it. */
async function editInPlace(
  services: Services,
  target: Submission,
  form: TicketedForm,
): Promise<Saved> {
  const { sent } = form;
  const keys = target.replaces ? TEXT_KEYS : FORM_KEYS;
  const newFields = Object.fromEntries(keys.map((key) => [key, sent[key]]));
  const blockReason = await reasonToBlock(services, { ...target, ...newFields });
  const { submission, changed } = await updateUnlessClaimed(services, target, (latest) => {
    const hasNewerText = sent.sentAt < (latest.changedAt ?? 0);
    if (hasNewerText || keys.every((key) => latest[key] === sent[key])) return undefined;
    const reworded = { ...latest, ...newFields };
    // The warning that the writer uses the site author's name is dropped if the name changes.
    const isSameName = reworded.name === latest.name;
    const keptNotes = latest.notes.filter(({ kind }) => isSameName || kind !== "authorsName");
    const newNotes = [...sent.notes, { kind: "reworded" } as const, blockReason];
    const annotated = withNotes({ ...reworded, notes: keptNotes }, ...newNotes);
    const revision = (latest.revision ?? 0) + 1;
    // Any claims that are left are from approvals that the caller has found to have come to nothing.
    return { ...annotated, claims: [], revision, changedAt: sent.sentAt };
  });
  await recordOnTicket(services.store, target.id, form);
  if (changed) await logDecision(actingAsWriter(services), "edited", submission);
  return { submission, isNew: false };
}

/** Updates the submission, but throws if it was decided, or an approval began, since `snapshot` was read. */
function updateUnlessClaimed(
  services: Services,
  snapshot: Submission,
  transition: Transition,
): Promise<UpdateResult> {
  return updateSubmission(services, snapshot, (latest) => {
    if (latest.status !== snapshot.status) throw new Refusal("notChanged", 409);
    refuseNewClaims(latest.claims, snapshot.claims);
    return transition(latest);
  });
}

/** If an approval reached git and was then interrupted, this finishes it, with no commit. Returns the submission. */
async function withApprovalFinished(services: Services, snapshot: Submission): Promise<Submission> {
  const { id, claims, revision } = snapshot;
  const locationInGit = await findLandedApproval(services, snapshot);
  if (!locationInGit || !claims[0]) return snapshot;
  const asFirstApprover = { ...services, actor: claims[0].by };
  // As git has the comment already, approving it again on that post only records the decision.
  await approve(asFirstApprover, [{ id, revision, edits: { path: locationInGit.path } }]);
  const submission = await requireSubmission(services.store, id);
  if (submission.status === "waiting") throw new Refusal("notChanged", 503);
  return submission;
}
