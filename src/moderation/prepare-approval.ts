import { Problem } from "../base/problem.ts";
import type { Wording } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import type { Post } from "../comments/posts.ts";
import { commentIdOf, type Claim, type Submission } from "../comments/submission.ts";
import type { NewEntry } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { findComment } from "../publishing/find-comment.ts";
import { readPosts } from "../publishing/read-build.ts";
import { wordNote } from "../render/warnings.ts";
import { findSubmission } from "../store/submissions.ts";
import { landedAt, newClaim, refuseUnseen, stake } from "./claims.ts";
import type { Acting } from "./log.ts";
import { noteOrigin } from "./origins.ts";
import { alreadyDecided, type Outcome } from "./outcome.ts";
import { authorEntry, publishable } from "./thread-entries.ts";

export interface Approval {
  id: string;
  /** The moderator's edits. `path` points the comment at another post. */
  edits?: Partial<Wording> & { path?: string };
  /** The author's reply, as Markdown, for the same commit. */
  reply?: string;
  /** The submission, if the caller has just read it. */
  known?: Submission;
  /** The revision that the moderator saw. */
  revision?: number;
}

/** A comment that is ready to be appended, and that can no longer be rejected. */
export interface Claimed {
  claim: Claim;
  waiting: Submission;
  /** What is to be published, and where. */
  passed: Wording & { html: string; path: string; post: Post };
  answer?: NewEntry;
}

/** Checks an approval and stakes its claim. Gives an outcome if there is nothing left to do. */
export async function claimFor(
  services: Acting,
  { id, edits, reply, known, revision }: Approval,
): Promise<Claimed | Outcome> {
  const { store, settings } = services;
  const seen = known ?? (await findSubmission(store, id));
  if (seen.status !== "waiting") return alreadyDecided(seen, "approved");
  refuseUnseen(seen, revision);
  const wording = publishable(settings, {
    name: edits?.name ?? seen.name,
    url: edits?.url ?? seen.url,
    markdown: edits?.markdown ?? seen.markdown,
  });
  const answer = reply?.trim()
    ? await authorEntry(services, { seed: id, parent: commentIdOf(seen), markdown: reply })
    : undefined;

  const { post, file } = await destinationOf(services, seen, edits?.path ?? seen.path);
  const claim = newClaim(services.actor, { path: post.path, file });
  const [waiting] = await Promise.all([stake(services, seen, claim), noteOrigin(store, seen)]);
  if (waiting.status !== "waiting") return alreadyDecided(waiting, "approved");
  const passed = { ...wording, html: renderMarkdown(wording.markdown), path: post.path, post };
  return { claim, waiting, passed, answer };
}

/** The chosen post, unless git has the comment elsewhere: after a move, or an approval cut short. */
async function destinationOf(
  services: Services,
  seen: Submission,
  chosen: string,
): Promise<{ post: Post; file: string }> {
  const posts = await readPosts(services);
  const wanted = seen.replaces ? seen.path : chosen;
  const mayBeInGit = seen.replaces ?? seen.claims[0];
  const path = mayBeInGit ? (await findComment(services, wanted, commentIdOf(seen))).path : wanted;
  const elsewhere = seen.claims.filter((claim) => claim.path !== path);
  const landed = await landedAt(services, { ...seen, claims: elsewhere });
  const post = landed?.post ?? posts.find(path);
  if (!post) throw new Problem(wordNote({ kind: "unknownPost", detail: path }), 422);
  return { post, file: posts.fileOf(post.path) };
}
