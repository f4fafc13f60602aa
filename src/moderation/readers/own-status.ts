import { textOf } from "../../base/json.ts";
import { canRestore } from "../../comments/life-cycle.ts";
import type { Post } from "../../comments/posts.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Entry } from "../../comments/thread.ts";
import type { Services, Store } from "../../ports/services.ts";
import { findComment, readEntry } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { submissions } from "../../store/submissions.ts";
import { originOf } from "../origins.ts";
import { findByTicket, type Proof } from "./tickets.ts";

/** What a reader is told about a comment of their own. "gone" does not say whether it was rejected or removed. */
interface OwnStatus {
  status: "unknown" | "waiting" | "published" | "gone";
  id?: string;
  /** Whether an edit of the published comment is waiting for a moderator. */
  isEdited?: boolean;
  /** The pending text. It is sent only after an edit, since the browser may then have an older one. */
  markdown?: string;
  html?: string;
}

export async function ownStatusOf({ store }: Services, proof: Proof): Promise<OwnStatus> {
  const { comment } = await findByTicket(store, proof);
  if (!comment) return { status: "unknown" };
  const pending = await pendingVersionOf(store, comment);
  // An edit of a published comment has `replaces`. A waiting comment that was reworded has a `revision`.
  const hasNewText = pending && (pending.replaces ?? pending.revision);
  const text = hasNewText ? { markdown: pending.markdown, html: pending.html } : {};
  if (comment.status !== "approved")
    return pending ? { status: "waiting", ...text } : { status: "gone" };
  const isEdited = pending !== undefined;
  return { status: "published", id: commentIdOf(comment), isEdited, ...text };
}

/** The Markdown that the reader's edit form starts with: the pending text, or else the published one. */
export async function textToEdit(services: Services, proof: Proof): Promise<string> {
  const { comment } = await findByTicket(services.store, proof);
  const pending = comment && (await pendingVersionOf(services.store, comment));
  return pending?.markdown ?? textOf((await publishedEntry(services, comment)).entry.markdown);
}

/**
 * The comment or its latest edit, if undecided. One that a rule has blocked counts too, for as long as a moderator
 * could restore it, so that a spammer cannot tell.
 */
export async function pendingVersionOf(
  store: Store,
  comment: Submission,
): Promise<Submission | undefined> {
  const origin =
    comment.status === "approved" ? await originOf(store, commentIdOf(comment)) : undefined;
  const latestId = origin?.submissions.at(-1) ?? comment.id;
  const latest = latestId === comment.id ? comment : await submissions.get(store, latestId);
  const isUndecided =
    latest?.status === "waiting" || (latest?.status === "blocked" && canRestore(latest));
  return isUndecided ? latest : undefined;
}

/** Reads the comment from git, since a moderator may have changed its text. Throws if it is not there. */
export async function publishedEntry(
  services: Services,
  comment: Submission | undefined,
): Promise<{ entry: Entry; post: Post }> {
  if (!comment) throw new Refusal("notChanged", 404);
  if (comment.status !== "approved") throw new Refusal("removed", 404);
  const location = await findComment(services, comment.path, commentIdOf(comment));
  const entry = await readEntry(services, location);
  if (!entry || !location.post) throw new Refusal("removed", 404);
  return { entry, post: location.post };
}
