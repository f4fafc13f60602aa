import * as v from "valibot";
import { hashOf } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { DAY, MINUTE } from "../base/time.ts";
import { commentOf, isShown, nameOf } from "../comments/comment.ts";
import type { Submission } from "../comments/submission.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { findComment, readEntry } from "../publishing/find-comment.ts";
import { liveThread } from "../publishing/live-thread.ts";
import { openLosses } from "../publishing/losses.ts";
import { readAuthor } from "../publishing/read-build.ts";
import type { Settings } from "../settings/settings.ts";
import { heldReplies } from "../store/gone-replies.ts";
import { Records, sortableTime } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";
import { channelsOf, type Channel } from "./channels.ts";
import type { Notice, Parent, PublishedReply } from "./notice-types.ts";
import { hasOptedOut, mailboxOf } from "./recipients.ts";
import { subscriptionTo } from "./subscriptions.ts";

const ForReaderSchema = v.object({
  /** The id of the comment whose replies the reader subscribed to. */
  subscription: v.string(),
  kind: v.picklist(["confirmation", "reply"]),
  reply: v.optional(v.object({ id: v.string() })),
  expires: v.number(),
});
type ForReader = v.InferOutput<typeof ForReaderSchema>;

/** A notice (a mail or webhook message) in the outbox. It holds only ids, so its text is current when sent. */
const OutboxItemSchema = v.object({
  /** `<time>-<subject>-<audience>`. The same notice always gets the same name, so it is queued only once. */
  name: v.string(),
  /** For moderators: a submission, replies `gone` from a network, or what git has `lost`. Else, a reader's mail. */
  about: v.union([
    v.object({ submission: v.string() }),
    v.object({ gone: v.literal(true) }),
    v.object({ lost: v.literal(true) }),
    ForReaderSchema,
  ]),
  /** Set while a run is sending the item. */
  lease: v.optional(v.object({ id: v.string(), until: v.number() })),
});
export type OutboxItem = v.InferOutput<typeof OutboxItemSchema>;

export const outbox = new Records("outbox", OutboxItemSchema);

/** What the code that has just queued an item can pass on, so that it need not be looked up. */
export interface Prefetched {
  /** The commenter's email address, which is erased from the store when a rule approves the comment. */
  email?: string;
  /** The thread with the reply, as it was just committed. */
  thread?: Thread;
}

/** The subject of the item that asks the owner about replies deleted on Mastodon or Bluesky. */
export const GONE = "gone";
/** The subject of the item that tells the owner of decisions that git has lost. */
export const LOST = "lost";
const READER = "reader";

type ItemName = { time: number; subject: string; channel: Channel | undefined };

/** `subject` is a submission's id, `GONE` or `LOST`. `channel` is undefined for a reader, or if no longer set up. */
export function parseItemName(name: string, settings: Settings): ItemName {
  // The audience is a reader, or the index of a channel: the moderators' mail, or one of their webhooks.
  const [time, subject = "", audience = "0"] = name.split("-");
  const channel = audience === READER ? undefined : channelsOf(settings)[Number(audience)];
  return { time: Number(time), subject, channel };
}

export function itemsAboutSubmission({ id, sentAt }: Submission, settings: Settings): OutboxItem[] {
  return perChannel(settings, `${sortableTime(sentAt)}-${id}`, { submission: id });
}

/** Makes the items that ask about deleted replies. Their names hold the date, so they are sent once a day. */
export function itemsAboutGone(settings: Settings): OutboxItem[] {
  const today = Date.now() - (Date.now() % DAY);
  return perChannel(settings, `${sortableTime(today)}-${GONE}`, { gone: true });
}

/** Makes the items that tell of the losses which the hourly run of this time has found. */
export function itemsAboutLosses(foundAt: number, settings: Settings): OutboxItem[] {
  return perChannel(settings, `${sortableTime(foundAt)}-${LOST}`, { lost: true });
}

/** Makes an item for each channel. The channel's index ends the item's name, unless it is 0. */
function perChannel(settings: Settings, name: string, about: OutboxItem["about"]): OutboxItem[] {
  const names = channelsOf(settings).map(({ index }) => (index ? `${name}-${index}` : name));
  return names.map((name) => ({ name, about }));
}

export function itemForReader(time: number, about: Omit<ForReader, "expires">): OutboxItem {
  const subject = about.kind === "reply" ? about.reply?.id : about.subscription;
  const name = `${sortableTime(time)}-${hashOf(`${about.kind} ${subject ?? ""}`)}-${READER}`;
  return { name, about: { ...about, expires: Date.now() + 7 * DAY } };
}

/** Builds an item's notice. An "obsolete" item needs none, and a "notReady" one names what is not stored yet. */
export async function noticeOf(
  services: Services,
  { name, about }: OutboxItem,
  { email, thread }: Prefetched = {},
): Promise<Notice | "obsolete" | "notReady"> {
  if ("subscription" in about) return noticeForReader(services, about, thread);
  const { time, channel } = parseItemName(name, services.settings);
  if (!channel) return "obsolete";
  if ("gone" in about) {
    const replies = time < Date.now() - DAY ? [] : await heldReplies(services.store);
    return replies.length > 0 ? { kind: "gone", replies } : "obsolete";
  }
  if ("lost" in about) {
    const losses = (await openLosses(services.store)).filter(({ foundAt }) => foundAt === time);
    if (losses.length > 0) return { kind: "lost", count: losses.length };
    return time < Date.now() - 5 * MINUTE ? "obsolete" : "notReady";
  }
  const submission = await submissions.get(services.store, about.submission);
  if (!submission) return time < Date.now() - 30 * DAY ? "obsolete" : "notReady";
  const { status, decision } = submission;
  const isAutoApproved = status === "approved" && decision?.kind === "rule";
  if (status !== "waiting" && !isAutoApproved) return "obsolete";
  // Automatic approval erases the email address, which the caller may still know. A network's reply has none.
  const withEmail = submission.source ? submission : { email, ...submission };
  const parent = channel.webhook ? undefined : await parentOf(services, submission);
  return { kind: "submission", submission: withEmail, parent };
}

/** Reads the parent from the built site. If that fails, the mail goes without it. */
async function parentOf(services: Services, submission: Submission): Promise<Parent | undefined> {
  if (!submission.parent || !submission.post) return undefined;
  const thread = await liveThread(services, submission.post.path).catch(() => undefined);
  const parent = thread?.comments.find(({ id }) => id === submission.parent);
  if (!parent || !isShown(parent)) return undefined;
  return { name: nameOf(parent, await readAuthor(services)), comment: parent.comment };
}

async function noticeForReader(
  services: Services,
  { kind, expires, ...about }: ForReader,
  thread?: Thread,
): Promise<Notice | "obsolete"> {
  const subscription = await subscriptionTo(services.store, about.subscription);
  if (!subscription || expires < Date.now()) return "obsolete";
  // The reader may have unsubscribed meanwhile, under another spelling of the email address.
  if (await hasOptedOut(services.store, mailboxOf(subscription.email))) return "obsolete";
  const reply =
    about.reply && (await currentReply(services, subscription.post.path, about.reply.id, thread));
  if (kind === "confirmation") return { kind, subscription, reply };
  return reply ? { kind, subscription, reply } : "obsolete";
}

/** Reads the reply from git, since it may have been edited or removed while its mail waited. */
async function currentReply(
  services: Services,
  path: string,
  id: string,
  thread?: Thread,
): Promise<PublishedReply | undefined> {
  const location = await findComment(services, path, id);
  const entry = await readEntry(services, location, thread);
  const { post } = location;
  return entry && post && { ...commentOf(id, entry), post, markdown: textOf(entry.markdown) };
}
