import { randomId } from "../../base/ids.ts";
import { textOf } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { decisionBy, erased, isTakenDown, takenDown } from "../../comments/life-cycle.ts";
import { renderMarkdown } from "../../comments/markdown.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { submissions } from "../../ports/stored-submissions.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { checkWording } from "../check-wording.ts";
import { newClaim, stake } from "../claims.ts";
import { announce } from "../intake/receive.ts";
import { logDecision, WRITER } from "../log.ts";
import { remove } from "../remove.ts";
import { takeStep } from "../take-step.ts";
import { latestEditOf, publishedEntry, reword, seemsToWait } from "./reword.ts";
import { lookUp, noteDeletion, type Proof } from "./tickets.ts";

/** What became of a reader's comment, as far as they may know. A blocked one seems to wait. */
export interface Standing {
  status: "unknown" | "waiting" | "published" | "gone";
  id?: string;
  /** An edit of it waits. */
  isEdited?: boolean;
  /** The words that wait, where the browser may have older ones. */
  markdown?: string;
  html?: string;
}

export async function standingOf({ store }: Services, proof: Proof): Promise<Standing> {
  const { comment } = await lookUp(store, proof);
  if (!comment) return { status: "unknown" };
  if (comment.status !== "approved") {
    const { revision, markdown, html } = comment;
    return seemsToWait(comment)
      ? { status: "waiting", ...(revision && { markdown, html }) }
      : { status: "gone" };
  }
  const edit = await latestEditOf(store, comment);
  const words = edit && seemsToWait(edit) && { markdown: edit.markdown, html: edit.html };
  return { status: "published", id: commentIdOf(comment), isEdited: Boolean(words), ...words };
}

/** What the editor starts with: the words that wait, or else those that are published. */
export async function wordsToEdit(services: Services, proof: Proof): Promise<string> {
  const { comment } = await lookUp(services.store, proof);
  const latest =
    comment?.status === "approved" ? await latestEditOf(services.store, comment) : comment;
  if (latest && seemsToWait(latest)) return latest.markdown;
  const published = comment && (await publishedEntry(services, comment));
  if (!published) throw new Refusal("notChanged", 404);
  return textOf(published.entry.markdown);
}

export async function editOwn(
  services: Services & { ip: string },
  proof: Proof,
  typed: string,
): Promise<void> {
  const { markdown } = checkWording({ name: ANONYMOUS, markdown: typed });
  const { comment } = await lookUp(services.store, proof);
  if (!comment) throw new Refusal("notChanged", 404);
  const { name, url, email, parent, notify, path } = comment;
  const kept = await reword(services, proof, comment, {
    ...{ name, url, email, parent, notify, path, markdown, html: renderMarkdown(markdown) },
    ...{ id: randomId(), status: "waiting", sentAt: Date.now(), notes: [], claims: [] },
    ip: services.ip,
    reader: proof.reader,
  });
  await services.later(announce(services, kept));
}

/** Works before the comment has arrived too: then it is dropped when it does. */
export async function deleteOwn(services: Services, proof: Proof): Promise<void> {
  for (const id of await noteDeletion(services.store, proof)) await deleteSubmission(services, id);
}

async function deleteSubmission(services: Services, id: string): Promise<void> {
  const takeDown = takenDown(decisionBy(WRITER));
  // One that is just being stored finds its place taken.
  const { value: stored } = await submissions.update(services.store, id, (known) =>
    known ? undefined : takeDown(erased({ id, status: "waiting", sentAt: Date.now() })),
  );
  if (!stored || isTakenDown(stored)) return;
  // A claim of its own keeps approvals away from any other file than the one that gets the marker.
  const claim = stored.claims.at(-1);
  const seen = claim ? await stake(services, stored, newClaim(WRITER, claim)) : stored;
  const path = pathInGit(seen);
  if (path) await deletePublished(services, path, commentIdOf(seen));
  const { submission, changed } = await takeStep(services, seen, (latest) =>
    pathInGit(latest) === path ? takeDown(latest) : undefined,
  );
  // An approval has come in between.
  if (!isTakenDown(submission)) return deleteSubmission(services, id);
  if (changed && !path && !seen.replaces) await logDecision(services, WRITER, "removed", seen);
}

/** The post on which an approval has put it, or may have. */
function pathInGit({ status, path, claims }: Submission): string | undefined {
  return status === "approved" ? path : claims.at(-1)?.path;
}

export async function deletePublished(
  services: Services,
  path: string,
  commentId: string,
): Promise<void> {
  const { unrecorded } = await remove(
    services,
    WRITER,
    await findComment(services, path, commentId),
  );
  if (unrecorded) throw new Refusal("notChanged", 503);
}
