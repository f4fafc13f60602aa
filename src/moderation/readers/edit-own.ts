import { textOf } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { decisionBy, toTakenDown, withNotes, type Transition } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal, validateWording } from "../../render/refusal.ts";
import { requireSubmission } from "../../store/submissions.ts";
import { approve } from "../approve.ts";
import { findLandedApproval, refuseNewClaims } from "../claims.ts";
import { publishOrNotify } from "../intake/publish-or-notify.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { draftOf, saveSubmission, type Saved } from "../intake/save-submission.ts";
import { actingAsWriter, logDecision } from "../log.ts";
import { updateSubmission, type UpdateResult } from "../update-submission.ts";
import { pendingVersionOf, publishedEntry } from "./own-status.ts";
import { findByTicket, recordOnTicket, type Proof, type Ticketed } from "./tickets.ts";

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
  await services.inBackground(publishOrNotify(services, saved));
}

/**
 * Applies a writer's new text. A waiting comment is changed in place. A published one gets an edit: a
 * submission that waits like a new comment. Throws if the comment is gone, or is just being approved.
 */
export async function applyNewText(
  services: Services,
  seen: Submission,
  sending: Ticketed,
): Promise<Saved> {
  const { sent } = sending;
  const comment = await withApprovalFinished(services, seen);
  const pending = await pendingVersionOf(services.store, comment);
  if (pending?.id === comment.id) return editInPlace(services, comment, sending);

  const edit = pending && (await withApprovalFinished(services, pending));
  const { entry, post } = await publishedEntry(services, comment);
  const isAsPublished = sent.markdown === entry.markdown;
  if (edit?.status === "waiting" && !isAsPublished) return editInPlace(services, edit, sending);
  // Going back to the published text withdraws an edit that waits.
  if (edit && edit.status !== "approved" && isAsPublished)
    await unlessClaimed(services, edit, toTakenDown(decisionBy({ kind: "writer" })));
  if (isAsPublished) return { submission: comment, isNew: false };

  await updateSubmission(services, comment, (latest) => ({ ...latest, changedAt: sent.sentAt }));
  const writer = { name: textOf(entry.name) || ANONYMOUS, url: textOf(entry.url) || undefined };
  const target = { replaces: commentIdOf(comment), path: post.path, post, parent: undefined };
  const draft = withNotes({ ...sent, ...writer, ...target }, { kind: "isEdit" });
  const saved = await saveSubmission(services, draft, sending);
  if (saved.isNew) await logDecision(actingAsWriter(services), "edited", saved.submission);
  return saved;
}

const TEXT = ["markdown", "html", "overflow"] as const;
const WHOLE_FORM = [...TEXT, "name", "url", "email", "parent", "notify"] as const;

/** Rewords a waiting submission, unless a later text has come first. Its revision rises, so it must be read again. */
async function editInPlace(
  services: Services,
  seen: Submission,
  sending: Ticketed,
): Promise<Saved> {
  const { sent } = sending;
  const keys = seen.replaces ? TEXT : WHOLE_FORM;
  const newFields = Object.fromEntries(keys.map((key) => [key, sent[key]]));
  const blockedFor = await reasonToBlock(services, { ...seen, ...newFields });
  const { submission, changed } = await unlessClaimed(services, seen, (latest) => {
    const isOvertaken = sent.sentAt < (latest.changedAt ?? 0);
    if (isOvertaken || keys.every((key) => latest[key] === sent[key])) return undefined;
    const reworded = { ...latest, ...newFields };
    const isRenamed = reworded.name !== latest.name;
    const notes = latest.notes.filter(({ kind }) => !isRenamed || kind !== "authorsName");
    const newNotes = [...sent.notes, { kind: "reworded" } as const, blockedFor];
    const noted = withNotes({ ...reworded, notes }, ...newNotes);
    const revision = (latest.revision ?? 0) + 1;
    return { ...noted, claims: [], revision, changedAt: sent.sentAt };
  });
  await recordOnTicket(services.store, seen.id, sending);
  if (changed) await logDecision(actingAsWriter(services), "edited", submission);
  return { submission, isNew: false };
}

/** Applies the transition, but throws if the submission was decided, or an approval began, since it was `seen`. */
function unlessClaimed(
  services: Services,
  seen: Submission,
  transition: Transition,
): Promise<UpdateResult> {
  return updateSubmission(services, seen, (latest) => {
    if (latest.status !== seen.status) throw new Refusal("notChanged", 409);
    refuseNewClaims(latest.claims, seen.claims);
    return transition(latest);
  });
}

/** If an approval reached git and was then interrupted, this finishes it, with no commit. Returns the submission. */
async function withApprovalFinished(services: Services, seen: Submission): Promise<Submission> {
  const { id, claims, revision } = seen;
  const landed = await findLandedApproval(services, seen);
  if (!landed || !claims[0]) return seen;
  const asBefore = { ...services, actor: claims[0].by };
  await approve(asBefore, [{ id, revision, edits: { path: landed.path } }]);
  const finished = await requireSubmission(services.store, id);
  if (finished.status === "waiting") throw new Refusal("notChanged", 503);
  return finished;
}
