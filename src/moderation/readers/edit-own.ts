import { textOf } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { decisionBy, toTakenDown, withNotes, type Transition } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal, validateFields } from "../../render/refusal.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { approve } from "../approve.ts";
import { findApprovalInGit, refuseNewClaims } from "../claims.ts";
import { autoPublishAndNotify } from "../intake/auto-publish.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { draftOf, saveSubmission, type Saved } from "../intake/save-submission.ts";
import { actingAsWriter, logDecision } from "../log.ts";
import { updateSubmission, type UpdateResult } from "../update-submission.ts";
import { pendingVersionOf, publishedEntry } from "./own-status.ts";
import { findByTicket, recordOnTicket, type Proof, type TicketedForm } from "./tickets.ts";

/*
 * A comment's writer edits it. They show that it is theirs with a `Proof`: a hash of their browser's secret, and the
 * comment's random ticket. A claim on a submission marks an approval of it that has begun.
 */

/** Takes a writer's edit from the editor on the page. `sentAt` is when the request arrived, which orders edits. */
export async function editOwn(
  services: Services & { ip: string },
  proof: Proof,
  { typed, sentAt }: { typed: string; sentAt: number },
): Promise<void> {
  const { markdown } = validateFields({ name: ANONYMOUS, markdown: typed });
  const { comment } = await findByTicket(services.store, proof);
  if (!comment) throw new Refusal("notChanged", 404);
  const { path, parent, name, url, email, notify } = comment;
  const fields = { path, parent, name, url, email, notify, markdown, notes: [] };
  const sent = draftOf(fields, { sentAt, ip: services.ip, reader: proof.reader });
  const saved = await applyNewText(services, comment, { proof, sent });
  await services.inBackground(autoPublishAndNotify(services, saved));
}

/** Applies a writer's new text, which is in `form.sent`. Throws if the comment is gone, or is being approved. */
export async function applyNewText(
  services: Services,
  snapshot: Submission,
  form: TicketedForm,
): Promise<Saved> {
  const comment = await finishAnyApproval(services, snapshot);
  // This is the comment itself if it still waits, or else an edit of it that waits, if there is one.
  const pending = await pendingVersionOf(services.store, comment);
  if (pending?.id === comment.id) return editInPlace(services, comment, form);
  const pendingEdit = pending && (await finishAnyApproval(services, pending));
  return editPublished(services, { comment, pendingEdit }, form);
}

/** A published comment is not changed directly. Its new text becomes a submission that waits for a moderator. */
async function editPublished(
  services: Services,
  { comment, pendingEdit }: { comment: Submission; pendingEdit?: Submission },
  form: TicketedForm,
): Promise<Saved> {
  const { entry: inGit, post } = await publishedEntry(services, comment);
  const { sentAt, markdown } = form.sent;
  if (markdown === inGit.markdown) {
    // Going back to the published text withdraws an edit that is waiting or blocked.
    if (pendingEdit && pendingEdit.status !== "approved")
      await updateUnlessClaimed(services, pendingEdit, toTakenDown(decisionBy({ kind: "writer" })));
    return { submission: comment, isNew: false };
  }
  if (pendingEdit?.status === "waiting") return editInPlace(services, pendingEdit, form);

  // With `changedAt` set, sending the first text again counts as an edit, and not as a duplicate request.
  await updateSubmission(services, comment, (latest) => ({ ...latest, changedAt: sentAt }));
  const writer = { name: textOf(inGit.name) || ANONYMOUS, url: textOf(inGit.url) || undefined };
  // An edit has no parent of its own. The published comment keeps the one that it has.
  const target = { replaces: commentIdOf(comment), path: post.path, post, parent: undefined };
  const edit = withNotes({ ...form.sent, ...writer, ...target }, { kind: "isEdit" });
  const saved = await saveSubmission(services, edit, form);
  if (saved.isNew) await logDecision(actingAsWriter(services), "edited", saved.submission);
  return saved;
}

const TEXT_KEYS = ["markdown", "html", "overflow"] as const;
const FORM_KEYS = [...TEXT_KEYS, "name", "url", "email", "parent", "notify"] as const;

/** Rewords a waiting submission, unless a later edit came first. Its revision rises, so it must be read again. */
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
    // The caller has checked that the approvals behind any old claims never reached git.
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
async function finishAnyApproval(services: Services, snapshot: Submission): Promise<Submission> {
  const { id, claims, revision } = snapshot;
  const locationInGit = await findApprovalInGit(services, snapshot);
  if (!locationInGit || !claims[0]) return snapshot;
  const asFirstApprover = { ...services, actor: claims[0].by };
  // As git has the comment already, approving it again on that post only records the decision.
  await approve(asFirstApprover, [{ id, revision, edits: { path: locationInGit.path } }]);
  const submission = await requireSubmission(services.store, id);
  if (submission.status === "waiting") throw new Refusal("notChanged", 503);
  return submission;
}
