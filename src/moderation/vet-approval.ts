import { ahead } from "../base/concurrency.ts";
import type { Wording } from "../comments/form-fields.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import type { Post, PostList } from "../comments/posts.ts";
import { commentIdOf, type Claim, type Submission } from "../comments/submission.ts";
import type { NewEntry } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";
import { findSubmission } from "../ports/stored-submissions.ts";
import { unknownPost } from "../publishing/read-build.ts";
import { landedClaim, newClaim, refuseUnseen, rivalsOf, stake } from "./claims.ts";
import type { Actor } from "./log.ts";
import { authorEntry, publishable } from "./public-fields.ts";
import { alreadyDecided, prepareDecision, type Outcome } from "./record-decision.ts";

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
  /** Begun while the claim was staked. */
  firstRead?: ReturnType<Repository["read"]>;
  claim: Claim;
  post: Post;
  waiting: Submission;
  approved: Submission;
  /** Under way while GitHub is at work. */
  prepared: Promise<Submission>;
  answer?: NewEntry;
}

/** Checks an approval and stakes its claim. Gives an outcome if there is nothing left to do. */
export async function claimFor(
  services: Services,
  actor: Actor,
  { id, edits, reply, known, revision }: Approval,
  { postList, readAhead }: { postList: Promise<PostList>; readAhead: boolean },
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
    ? await authorEntry(services, actor, { seed: id, parent: commentIdOf(seen), markdown: reply })
    : undefined;

  const posts = await postList;
  const wanted = edits?.path ?? seen.path;
  const chosen = posts.find(wanted);
  if (!chosen) throw unknownPost(wanted);
  const file = posts.fileOf(chosen.path);
  // If an approval that was cut short already put it on another post, that one is finished.
  const landed = await landedClaim(services, seen, rivalsOf(seen, file));
  const claim = newClaim(landed?.path ?? chosen.path, landed?.file ?? file);
  const firstRead = readAhead ? ahead(services.repository.read(claim.file)) : undefined;

  const waiting = await stake(store, seen, claim);
  if (waiting.status !== "waiting") return alreadyDecided(waiting, "approved");
  const post = posts.find(claim.path) ?? chosen;
  const approved: Submission = {
    ...waiting,
    ...wording,
    status: "approved",
    html: renderMarkdown(wording.markdown),
    path: claim.path,
    post,
  };
  const prepared = ahead(prepareDecision(services, actor, approved));
  return { claim, post, waiting, approved, prepared, answer, firstRead };
}
