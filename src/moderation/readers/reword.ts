import { textOf } from "../../base/json.ts";
import {
  canRestore,
  decisionBy,
  takenDown,
  withNotes,
  type Step,
} from "../../comments/life-cycle.ts";
import type { Post } from "../../comments/posts.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Entry } from "../../comments/thread.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { findSubmission, submissions } from "../../ports/stored-submissions.ts";
import { findComment, readEntry } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { approve } from "../approve.ts";
import { landedAt, refuseNewClaims } from "../claims.ts";
import { keep, type Kept } from "../intake/keep.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { logDecision, WRITER } from "../log.ts";
import { originOf } from "../origins.ts";
import { takeStep } from "../take-step.ts";
import { noteSending, type Proof } from "./tickets.ts";

/**
 * Takes a writer's new words for their comment. What waits is changed in place, and what is published
 * gets an edit, which waits like a new comment. Throws if it is gone, or is just being approved.
 */
export async function reword(
  services: Services,
  proof: Proof,
  seen: Submission,
  sent: Submission,
): Promise<Kept> {
  const comment = await withApprovalFinished(services, seen);
  if (seemsToWait(comment)) {
    const { name, url, email, parent, notify, markdown, html, overflow } = sent;
    return rewrite(services, proof, comment, sent, {
      name,
      url,
      email,
      parent,
      notify,
      markdown,
      html,
      overflow,
    });
  }

  const last = await latestEditOf(services.store, comment);
  const edit = last && (await withApprovalFinished(services, last));
  const published = await publishedEntry(services, comment);
  if (!published) throw new Refusal("notChanged", 404);
  const { markdown, html, overflow } = sent;
  const isAsPublished = markdown === published.entry.markdown;
  if (edit?.status === "waiting" && !isAsPublished)
    return rewrite(services, proof, edit, sent, { markdown, html, overflow });
  if (edit?.status === "waiting")
    await unlessClaimed(services, edit, takenDown(decisionBy(WRITER)));
  if (isAsPublished) return { submission: comment, isNew: false };

  const { entry, post } = published;
  await takeStep(services, comment, (latest) => ({ ...latest, changedAt: sent.sentAt }));
  const draft: Submission = {
    ...withNotes(sent, { kind: "isEdit" }),
    replaces: commentIdOf(comment),
    path: post.path,
    post,
    name: textOf(entry.name) || comment.name,
    url: textOf(entry.url) || undefined,
    parent: undefined,
    notify: false,
  };
  const kept = await keep(services, draft, { proof, sent });
  if (kept.isNew) await logDecision(services, WRITER, "edited", kept.submission);
  return kept;
}

async function rewrite(
  services: Services,
  proof: Proof,
  seen: Submission,
  sent: Submission,
  words: Partial<Submission>,
): Promise<Kept> {
  const blockedFor = await reasonToBlock(services, { ...seen, ...words });
  const { submission, changed } = await unlessClaimed(services, seen, (latest) => {
    const isSame = Object.entries(words).every(
      ([key, value]) => Reflect.get(latest, key) === value,
    );
    if (isSame || sent.sentAt < (latest.changedAt ?? 0)) return undefined;
    const noted = withNotes(latest, ...sent.notes, { kind: "reworded" }, blockedFor);
    return {
      ...noted,
      ...words,
      claims: [],
      revision: (latest.revision ?? 0) + 1,
      changedAt: sent.sentAt,
    };
  });
  await noteSending(services.store, proof, seen.id, sent);
  if (changed) await logDecision(services, WRITER, "edited", submission);
  return { submission, isNew: false };
}

function unlessClaimed(
  services: Services,
  seen: Submission,
  step: Step,
): ReturnType<typeof takeStep> {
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
  await approve(services, claims[0].by, [{ id, revision, edits: { path: place.path } }]);
  const finished = await findSubmission(services.store, id);
  if (finished.status === "waiting") throw new Refusal("notChanged", 503);
  return finished;
}

/** A writer is not told that their comment is blocked. */
export function seemsToWait(submission: Submission): boolean {
  return (
    submission.status === "waiting" || (submission.status === "blocked" && canRestore(submission))
  );
}

export async function latestEditOf(
  store: Store,
  comment: Submission,
): Promise<Submission | undefined> {
  const id = (await originOf(store, commentIdOf(comment))).submissions.at(-1);
  return id && id !== comment.id ? submissions.get(store, id) : undefined;
}

/** From git, since a moderator may have changed the words. */
export async function publishedEntry(
  services: Services,
  comment: Submission,
): Promise<{ entry: Entry; post: Post } | undefined> {
  if (comment.status !== "approved") return undefined;
  const place = await findComment(services, comment.path, commentIdOf(comment));
  const entry = await readEntry(services, place);
  return entry && place.post && { entry, post: place.post };
}
