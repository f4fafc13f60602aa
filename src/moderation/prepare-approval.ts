import { Problem } from "../base/problem.ts";
import type { Wording } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import type { Post } from "../comments/posts.ts";
import { commentIdOf, type Claim, type Submission } from "../comments/submission.ts";
import type { NewEntry } from "../comments/thread.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { findComment } from "../publishing/find-comment.ts";
import { readPosts } from "../publishing/read-build.ts";
import { describeNote } from "../render/warnings.ts";
import { requireSubmission } from "../store/submissions.ts";
import { acquireClaim, findLandedApproval, newClaim, requireRevision } from "./claims.ts";
import { recordOrigin } from "./origins.ts";
import { alreadyDecided, type Outcome } from "./outcome.ts";
import { authorEntry, validateForPublishing } from "./thread-entries.ts";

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
export interface ClaimedApproval {
  claim: Claim;
  /** As its writer sent it. */
  submission: Submission;
  /** What is to be published, with the moderator's edits, and where. */
  approvedFields: Wording & { html: string; path: string; post: Post };
  authorReply?: NewEntry;
}

/** Validates an approval and claims its submission. If that is decided already, returns its outcome instead. */
export async function prepareApproval(
  services: ActorServices,
  { id, edits, reply, known, revision }: Approval,
): Promise<ClaimedApproval | Outcome> {
  const { store, settings } = services;
  const stored = known ?? (await requireSubmission(store, id));
  if (stored.status !== "waiting") return alreadyDecided(stored, "approved");
  requireRevision(stored, revision);
  const wording = validateForPublishing(settings, {
    name: edits?.name ?? stored.name,
    url: edits?.url ?? stored.url,
    markdown: edits?.markdown ?? stored.markdown,
  });
  const authorReply = reply?.trim()
    ? await authorEntry(services, { seed: id, parent: commentIdOf(stored), markdown: reply })
    : undefined;

  const { post, file } = await destinationOf(services, stored, edits?.path ?? stored.path);
  const claim = newClaim(services.actor, { path: post.path, file });
  const [waiting] = await Promise.all([
    acquireClaim(services, stored, claim),
    recordOrigin(store, stored),
  ]);
  if (waiting.status !== "waiting") return alreadyDecided(waiting, "approved");
  const approved = { ...wording, html: renderMarkdown(wording.markdown), path: post.path, post };
  return { claim, submission: waiting, approvedFields: approved, authorReply };
}

/** Returns the chosen post, unless git has the comment on another, after a move or an interrupted approval. */
async function destinationOf(
  services: Services,
  stored: Submission,
  chosen: string,
): Promise<{ post: Post; file: string }> {
  const posts = await readPosts(services);
  // An edit stays on the post of the comment that it replaces.
  const wanted = stored.replaces ? stored.path : chosen;
  const mayBeInGit = stored.replaces ?? stored.claims[0];
  const path = mayBeInGit
    ? (await findComment(services, wanted, commentIdOf(stored))).path
    : wanted;
  const onOtherPosts = stored.claims.filter((claim) => claim.path !== path);
  const landed = await findLandedApproval(services, { ...stored, claims: onOtherPosts });
  const post = landed?.post ?? posts.find(path);
  if (!post) throw new Problem(describeNote({ kind: "unknownPost", detail: path }), 422);
  return { post, file: posts.fileOf(post.path) };
}
