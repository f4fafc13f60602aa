import { Problem } from "../base/problem.ts";
import type { Editable } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown/render-markdown.ts";
import type { Post } from "../comments/posts.ts";
import { commentIdOf, type Claim, type Submission } from "../comments/submission.ts";
import type { NewEntry } from "../comments/thread.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { findComment } from "../publishing/find-comment.ts";
import { readPosts } from "../publishing/read-build.ts";
import { describeNote } from "../render/warnings.ts";
import { requireSubmission } from "../store/submissions.ts";
import { acquireClaim, findApprovalInGit, newClaim, requireSameRevision } from "./claims.ts";
import { linkToComment } from "./origins.ts";
import { alreadyDecided, type Outcome } from "./outcome.ts";
import { authorEntry, validateForPublishing } from "./thread-entries.ts";

/** A request to approve the submission with this `id`. */
export interface Approval {
  id: string;
  /** The moderator's edits. `path` points the comment at another post. */
  edits?: Partial<Editable> & { path?: string };
  /** A reply by the site's author, as Markdown, which goes into the same commit. */
  reply?: string;
  /** The submission, if the caller has just read it. */
  snapshot?: Submission;
  /** The revision of the text that the moderator saw. If its writer has changed it since, the approval fails. */
  revision?: number;
}

/**
 * An approval that is ready to be committed. Its `claim` is a note on the submission that names the thread
 * file. A claim blocks rejection, and stays if the approval is interrupted, so a submission can have
 * several.
 */
export interface ClaimedApproval {
  claim: Claim;
  /** The comment as its writer sent it. */
  submission: Submission;
  /** What is to be published, with the moderator's edits, and where. */
  approvedFields: Editable & { html: string; path: string; post: Post };
  authorReply?: NewEntry;
}

/** Validates an approval and claims its submission. For one that is decided already, returns an `Outcome`. */
export async function prepareApproval(
  services: ActorServices,
  { id, edits, reply, snapshot, revision }: Approval,
): Promise<ClaimedApproval | Outcome> {
  const submission = snapshot ?? (await requireSubmission(services.store, id));
  if (submission.status !== "waiting") return alreadyDecided(submission, { wanted: "approved" });
  requireSameRevision(submission, revision);
  const wording = validateForPublishing(services.settings, {
    name: edits?.name ?? submission.name,
    url: edits?.url ?? submission.url,
    markdown: edits?.markdown ?? submission.markdown,
  });
  const authorReply = reply?.trim()
    ? await authorEntry(services, { seed: id, parent: commentIdOf(submission), markdown: reply })
    : undefined;

  const { post, file } = await destinationOf(services, submission, edits?.path ?? submission.path);
  const claim = newClaim(services.actor, { path: post.path, file });
  const [latest] = await Promise.all([
    acquireClaim(services, submission, claim),
    linkToComment(services.store, submission),
  ]);
  if (latest.status !== "waiting") return alreadyDecided(latest, { wanted: "approved" });
  const html = renderMarkdown(wording.markdown);
  const approvedFields = { ...wording, html, path: post.path, post };
  return { claim, submission: latest, approvedFields, authorReply };
}

/** Returns the post on which to publish. That is the one at `chosenPath`, unless git has the comment on another. */
async function destinationOf(
  services: Services,
  submission: Submission,
  chosenPath: string,
): Promise<{ post: Post; file: string }> {
  const { replaces, claims } = submission;
  const posts = await readPosts(services);
  // An edit stays on the post of the comment that it replaces.
  let path = replaces ? submission.path : chosenPath;
  // If the comment may be published already, follow it in case the owner has moved its thread to another post.
  const mayBeInGit = replaces !== undefined || claims.length > 0;
  if (mayBeInGit) path = (await findComment(services, path, commentIdOf(submission))).path;
  // An interrupted approval may have committed it to another post, and it must not be published twice. Claims on this
  // post need no check, since ids are unique within a thread.
  const otherClaims = claims.filter((claim) => claim.path !== path);
  const published = await findApprovalInGit(services, { ...submission, claims: otherClaims });
  path = published?.path ?? path;
  const post = posts.find(path);
  if (!post) throw new Problem(describeNote({ kind: "unknownPost", detail: path }), 422);
  return { post, file: posts.fileOf(post.path) };
}
