import { isoDate } from "../comments/dates.ts";
import { checkWording, type Wording } from "../comments/fields.ts";
import { renderMarkdown } from "../comments/markdown.ts";
import { messageOf, Problem } from "../comments/problem.ts";
import { secretWarning } from "../comments/secrets.ts";
import { addEntries, type NewEntry, type Thread } from "../comments/thread.ts";
import { landedClaim, newClaim, rivalsOf, stake, withdraw } from "./claims.ts";
import { PATIENCE, Unconfirmed } from "./commit.ts";
import { alreadyDecided, failure, type Outcome, recordDecision } from "./decision.ts";
import { tryTo } from "./effort.ts";
import { publish } from "./publish.ts";
import type { Services } from "./services.ts";
import { readPosts, unknownPost } from "./site.ts";
import { type Claim, commentIdOf, findSubmission, type Submission } from "./submissions.ts";

export interface Approval {
  id: string;
  /** The moderator's edits. `path` points the comment at another post. */
  edits?: Partial<Wording> & { path?: string };
}

interface Claimed {
  waiting: Submission;
  claim: Claim;
  approved: Submission;
}

/** Find the comment, claim it, append it, record it. */
export async function approve(services: Services, approval: Approval): Promise<Outcome> {
  const until = Date.now() + PATIENCE;
  try {
    const claimed = await claim(services, approval);
    if (!("claim" in claimed)) return claimed;
    await append(services, claimed, until);
    return await record(services, claimed);
  } catch (error) {
    return failure(approval.id, error);
  }
}

async function claim(services: Services, { id, edits }: Approval): Promise<Claimed | Outcome> {
  const seen = await findSubmission(services.store, id);
  if (seen.status !== "waiting") return alreadyDecided(seen, "approved");
  const posts = await readPosts(services);
  const wording = checkWording({
    name: edits?.name ?? seen.name,
    url: edits?.url ?? seen.url,
    markdown: edits?.markdown ?? seen.markdown,
  });
  refuseSecrets(services, wording);

  const wanted = edits?.path ?? seen.path;
  const post = posts.find(wanted);
  if (!post) throw unknownPost(wanted);
  const file = posts.fileOf(post.path);
  // If an approval that was cut short already put it on another post, that one is finished.
  const landed = await landedClaim(services, seen, rivalsOf(seen, file));
  const claim = newClaim(landed?.path ?? post.path, landed?.file ?? file);

  const waiting = await stake(services.store, seen, claim);
  if (waiting.status !== "waiting") return alreadyDecided(waiting, "approved");
  const html = renderMarkdown(wording.markdown);
  const approved: Submission = {
    ...waiting,
    ...wording,
    html,
    status: "approved",
    path: claim.path,
    post: posts.find(claim.path),
  };
  return { waiting, claim, approved };
}

export function refuseSecrets({ settings }: Services, { name, url, markdown }: Wording): void {
  const text = [name, url, markdown].join("\n");
  if (settings.secrets.some(([, secret]) => text.includes(secret))) {
    throw new Problem(secretWarning(text, settings.secrets) ?? "", 422);
  }
}

async function append(
  services: Services,
  { claim, approved }: Claimed,
  until: number,
): Promise<void> {
  try {
    await publish(services, {
      file: claim.file,
      subject: `Add comment ${commentIdOf(approved)}`,
      apply: (thread) => addEntries(thread, [entryOf(approved, thread)]),
      until,
    });
  } catch (error) {
    if (!(error instanceof Unconfirmed)) {
      await tryTo("withdraw a claim", () => withdraw(services.store, approved.id, claim));
    }
    throw error;
  }
}

/** Names every key that is published. Nothing else of a submission can reach git. */
function entryOf(approved: Submission, thread: Thread): NewEntry {
  const { sentAt, name, url, parent = "", html, markdown } = approved;
  return {
    id: commentIdOf(approved),
    date: isoDate(sentAt),
    name,
    url,
    parent: thread.entries.has(parent) ? parent : undefined,
    comment: html,
    markdown,
  };
}

async function record(services: Services, { waiting, approved }: Claimed): Promise<Outcome> {
  try {
    return await recordDecision(services, waiting, approved);
  } catch (error) {
    const warning =
      `The comment is in git, but that could not be recorded. ${messageOf(error)} ` +
      `Approve it again to finish: it will not be published twice.`;
    return { id: approved.id, submission: approved, earlier: false, warning };
  }
}
