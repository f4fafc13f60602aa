import { randomId } from "../../base/ids.ts";
import { networkOf } from "../../base/network.ts";
import { nameOf } from "../../comments/comment.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { renderMarkdown } from "../../comments/markdown.ts";
import { commentIdOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";
import { submissions } from "../../ports/stored-submissions.ts";
import { liveThread } from "../../publishing/live-thread.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { Refusal } from "../../render/refusal.ts";
import { checkWording } from "../check-wording.ts";
import { landedClaim, refuseNewClaims } from "../claims.ts";
import { admit } from "../intake/rate-limit.ts";
import { announce, keep } from "../intake/receive.ts";
import { reasonToBlock } from "../intake/rules.ts";
import { writeLog } from "../log.ts";
import { remove } from "../revise.ts";
import { latestEditOf, noteEdit } from "./known-readers.ts";
import { issueTicket, ticketOf, type Proof, type Ticket } from "./tickets.ts";
import { READER, withdrawAndErase } from "./withdraw.ts";

const CHANGED = "Its writer has changed it since it was sent.";
const IS_AN_EDIT =
  "This is its writer's edit of a published comment. The old text stays up until you approve it.";

/** What became of a reader's comment, as far as they may know. A blocked one seems to wait. */
export interface Standing {
  status: "unknown" | "waiting" | "published" | "gone";
  id?: string;
  /** An edit of it waits. */
  isEdited?: boolean;
}

const isOpen = (
  submission: Submission | undefined,
): submission is Submission & { status: "waiting" | "blocked" } =>
  submission?.status === "waiting" ||
  (submission?.status === "blocked" && submission.markdown !== "");

/** The submission that a ticket stands for, and the latest edit since it was published. */
async function behind(
  store: Store,
  ticket: Ticket | undefined,
): Promise<(Submission | undefined)[]> {
  const submission = ticket?.submission
    ? await submissions.get(store, ticket.submission)
    : undefined;
  return [
    submission,
    submission?.status === "approved"
      ? await latestEditOf(store, commentIdOf(submission))
      : undefined,
  ];
}

export async function standingOf({ store }: Services, proof: Proof): Promise<Standing> {
  const [submission, edit] = await behind(store, await ticketOf(store, proof));
  if (submission?.status === "approved")
    return { status: "published", id: commentIdOf(submission), isEdited: isOpen(edit) };
  return { status: !submission ? "unknown" : isOpen(submission) ? "waiting" : "gone" };
}

/** What waits is changed in place. What is published gets an edit, which waits like a new comment. */
export async function editOwn(
  services: Services,
  proof: Proof,
  typed: string,
  ip: string,
): Promise<void> {
  const { markdown } = checkWording({ name: ANONYMOUS, markdown: typed });
  const [submission, edit] = await behind(services.store, await ticketOf(services.store, proof));
  if (!submission?.post) throw new Refusal("notChanged", 404);
  const open = [submission, edit].find(isOpen);
  if (open) await rewrite(services, open, markdown);
  else await proposeEdit(services, proof, submission, { markdown, ip });
  await writeLog(services, READER, {
    action: "edited",
    post: submission.post,
    commentId: commentIdOf(submission),
    submission: open?.id,
  });
}

async function rewrite(services: Services, seen: Submission, markdown: string): Promise<void> {
  if (await landedClaim(services, seen, seen.claims)) throw new Refusal("notChanged", 409);
  const text = { markdown, html: renderMarkdown(markdown), overflow: undefined };
  const blockedFor = await reasonToBlock(services, { ...seen, ...text });
  await submissions.update(services.store, seen.id, (latest) => {
    if (latest?.status !== seen.status) throw new Refusal("notChanged", 409);
    refuseNewClaims(latest.claims, seen.claims);
    // A note also keeps the rules from publishing it.
    const notes = [...new Set([...latest.notes, CHANGED, ...(blockedFor ? [blockedFor] : [])])];
    return { ...latest, ...text, notes, revision: (latest.revision ?? 0) + 1 };
  });
}

async function proposeEdit(
  services: Services,
  proof: Proof,
  original: Submission,
  sent: Pick<Submission, "markdown" | "ip">,
): Promise<void> {
  const replaces = commentIdOf(original);
  const live =
    original.status === "approved" ? await liveThread(services, original.path) : undefined;
  const comment = live?.comments.find(({ id, deleted }) => id === replaces && !deleted);
  if (!live || !comment) throw new Refusal("notChanged", 404);
  const edit = await keep(services, {
    ...sent,
    id: randomId(),
    status: "waiting",
    sentAt: Date.now(),
    path: live.post.path,
    post: live.post,
    name: nameOf(comment),
    url: comment.url,
    html: renderMarkdown(sent.markdown),
    reader: proof.reader,
    replaces,
    notify: false,
    notes: [IS_AN_EDIT],
    claims: [],
  });
  await noteEdit(services.store, replaces, proof.reader, edit.id);
  await services.later(announce(services, edit));
}

/** Works before the comment has arrived too: then it is dropped when it does. */
export async function deleteOwn(services: Services, proof: Proof): Promise<void> {
  const [submission] = await behind(services.store, await issueTicket(services.store, proof, {}));
  if (submission?.status === "approved")
    await deletePublished(services, submission.path, commentIdOf(submission));
  if (submission) await withdrawAndErase(services, submission);
}

export async function deletePublished(
  services: Services,
  path: string,
  commentId: string,
): Promise<void> {
  const posts = await readPosts(services);
  const post = posts.find(path);
  if (!post) throw new Refusal("notChanged", 404);
  const { unrecorded } = await remove(services, READER, {
    post,
    file: posts.fileOf(post.path),
    commentId,
    nonce: "",
  });
  if (unrecorded) throw new Refusal("notChanged", 503);
  const edit = await latestEditOf(services.store, commentId);
  if (edit) await withdrawAndErase(services, edit);
}

/** Throws if this sender has made ten changes in ten minutes. */
export function admitChange(services: Services, ip: string): Promise<void> {
  return admit(services, `change ${networkOf(ip)}`, 10);
}
