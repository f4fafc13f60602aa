import { textOf } from "../../base/json.ts";
import { canRestore } from "../../comments/life-cycle.ts";
import type { Post } from "../../comments/posts.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Entry } from "../../comments/thread.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { findComment, readEntry } from "../../publishing/find-comment.ts";
import { Refusal } from "../../render/refusal.ts";
import { submissions } from "../../store/submissions.ts";
import { originOf } from "../origins.ts";
import { lookUp, type Proof } from "./tickets.ts";

/** What became of a reader's comment, as far as they may know. */
interface Standing {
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
  const undecided = await undecidedWords(store, comment);
  const words = undecided &&
    (undecided.replaces ?? undecided.revision) && {
      markdown: undecided.markdown,
      html: undecided.html,
    };
  if (comment.status !== "approved")
    return undecided ? { status: "waiting", ...words } : { status: "gone" };
  return {
    status: "published",
    id: commentIdOf(comment),
    isEdited: undecided !== undefined,
    ...words,
  };
}

/** What the editor starts with: the words that wait, or else those that are published. */
export async function wordsToEdit(services: Services, proof: Proof): Promise<string> {
  const { comment } = await lookUp(services.store, proof);
  const undecided = comment && (await undecidedWords(services.store, comment));
  return undecided?.markdown ?? textOf((await publishedEntry(services, comment)).entry.markdown);
}

/** The comment, or its latest edit, if that waits. A writer is not told that theirs is blocked. */
export async function undecidedWords(
  store: Store,
  comment: Submission,
): Promise<Submission | undefined> {
  const origin =
    comment.status === "approved" ? await originOf(store, commentIdOf(comment)) : undefined;
  const id = origin?.submissions.at(-1) ?? comment.id;
  const latest = id === comment.id ? comment : await submissions.get(store, id);
  const isUndecided =
    latest?.status === "waiting" || (latest?.status === "blocked" && canRestore(latest));
  return isUndecided ? latest : undefined;
}

/** From git, since a moderator may have changed the words. Throws if the comment is not there. */
export async function publishedEntry(
  services: Services,
  comment: Submission | undefined,
): Promise<{ entry: Entry; post: Post }> {
  const place =
    comment?.status === "approved" &&
    (await findComment(services, comment.path, commentIdOf(comment)));
  const entry = place && (await readEntry(services, place));
  if (!entry || !place.post) throw new Refusal(comment ? "removed" : "notChanged", 404);
  return { entry, post: place.post };
}
