import { textOf } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { decisionBy, takenDown, withNotes, type Step } from "../../comments/life-cycle.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal } from "../../render/refusal.ts";
import { findSubmission } from "../../store/submissions.ts";
import { approve } from "../approve.ts";
import { checkWording } from "../check-wording.ts";
import { landedAt, refuseNewClaims } from "../claims.ts";
import { announce } from "../intake/announce.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { draftOf, keep, type Kept } from "../intake/save-submission.ts";
import { asWriter, logDecision } from "../log.ts";
import { takeStep, type Stepped } from "../update-submission.ts";
import { publishedEntry, undecidedWords } from "./own-status.ts";
import { lookUp, noteSending, type Proof, type Sending } from "./tickets.ts";

/** From the editor on the page. `sentAt` is when the request arrived, which puts words in order. */
export async function editOwn(
  services: Services & { ip: string },
  proof: Proof,
  { typed, sentAt }: { typed: string; sentAt: number },
): Promise<void> {
  const { markdown } = checkWording({ name: ANONYMOUS, markdown: typed });
  const { comment } = await lookUp(services.store, proof);
  if (!comment) throw new Refusal("notChanged", 404);
  const { path, parent, name, url, email, notify } = comment;
  const fields = { path, parent, name, url, email, notify, markdown, notes: [] };
  const sent = draftOf(fields, { sentAt, ip: services.ip, reader: proof.reader });
  await services.later(announce(services, await reword(services, comment, { proof, sent })));
}

/**
 * Takes a writer's new words for their comment. What waits is changed in place, and what is published
 * gets an edit, which waits like a new comment. Throws if it is gone, or is just being approved.
 */
export async function reword(
  services: Services,
  seen: Submission,
  sending: Sending,
): Promise<Kept> {
  const { sent } = sending;
  const comment = await withApprovalFinished(services, seen);
  const undecided = await undecidedWords(services.store, comment);
  if (undecided?.id === comment.id) return rewrite(services, comment, sending);

  const edit = undecided && (await withApprovalFinished(services, undecided));
  const { entry, post } = await publishedEntry(services, comment);
  const isAsPublished = sent.markdown === entry.markdown;
  if (edit?.status === "waiting" && !isAsPublished) return rewrite(services, edit, sending);
  if (edit && edit.status !== "approved" && isAsPublished)
    await unlessClaimed(services, edit, takenDown(decisionBy({ kind: "writer" })));
  if (isAsPublished) return { submission: comment, isNew: false };

  await takeStep(services, comment, (latest) => ({ ...latest, changedAt: sent.sentAt }));
  const writer = { name: textOf(entry.name) || ANONYMOUS, url: textOf(entry.url) || undefined };
  const place = { replaces: commentIdOf(comment), path: post.path, post, parent: undefined };
  const kept = await keep(
    services,
    withNotes({ ...sent, ...writer, ...place }, { kind: "isEdit" }),
    sending,
  );
  if (kept.isNew) await logDecision(asWriter(services), "edited", kept.submission);
  return kept;
}

const TEXT = ["markdown", "html", "overflow"] as const;
const WHOLE_FORM = [...TEXT, "name", "url", "email", "parent", "notify"] as const;

async function rewrite(services: Services, seen: Submission, sending: Sending): Promise<Kept> {
  const { sent } = sending;
  const keys = seen.replaces ? TEXT : WHOLE_FORM;
  const words = Object.fromEntries(keys.map((key) => [key, sent[key]]));
  const blockedFor = await reasonToBlock(services, { ...seen, ...words });
  const { submission, changed } = await unlessClaimed(services, seen, (latest) => {
    const isOvertaken = sent.sentAt < (latest.changedAt ?? 0);
    if (isOvertaken || keys.every((key) => latest[key] === sent[key])) return undefined;
    const reworded = { ...latest, ...words };
    const isRenamed = reworded.name !== latest.name;
    const notes = latest.notes.filter(({ kind }) => !isRenamed || kind !== "authorsName");
    const noted = withNotes(
      { ...reworded, notes },
      ...sent.notes,
      { kind: "reworded" },
      blockedFor,
    );
    const revision = (latest.revision ?? 0) + 1;
    return { ...noted, claims: [], revision, changedAt: sent.sentAt };
  });
  await noteSending(services.store, seen.id, sending);
  if (changed) await logDecision(asWriter(services), "edited", submission);
  return { submission, isNew: false };
}

function unlessClaimed(services: Services, seen: Submission, step: Step): Promise<Stepped> {
  return takeStep(services, seen, (latest) => {
    if (latest.status !== seen.status) throw new Refusal("notChanged", 409);
    refuseNewClaims(latest.claims, seen.claims);
    return step(latest);
  });
}

/** If an approval of it reached git and was then cut short, this records it, and commits nothing. */
async function withApprovalFinished(services: Services, seen: Submission): Promise<Submission> {
  const { id, claims, revision } = seen;
  const place = await landedAt(services, seen);
  if (!place || !claims[0]) return seen;
  const asBefore = { ...services, actor: claims[0].by };
  await approve(asBefore, [{ id, revision, edits: { path: place.path } }]);
  const finished = await findSubmission(services.store, id);
  if (finished.status === "waiting") throw new Refusal("notChanged", 503);
  return finished;
}
