import * as v from "valibot";
import { digest } from "../base/ids.ts";
import { textOf } from "../base/json.ts";
import { DAY } from "../base/time.ts";
import { commentOf } from "../comments/comment.ts";
import type { Post } from "../comments/posts.ts";
import type { Submission } from "../comments/submission.ts";
import type { Thread } from "../comments/thread.ts";
import type { Services } from "../ports/services.ts";
import { findComment, readEntry } from "../publishing/find-comment.ts";
import type { Settings } from "../settings/settings.ts";
import { heldReplies } from "../store/gone-replies.ts";
import { Records, stamp } from "../store/records.ts";
import { submissions } from "../store/submissions.ts";
import { channelsOf, type Channel } from "./channels.ts";
import { hasOptedOut, mailboxOf } from "./mailbox-limits.ts";
import type { Reply } from "./reply-mails.ts";
import type { Notice } from "./send-notice.ts";
import { subscriptionTo } from "./subscriptions.ts";

const ForReaderSchema = v.object({
  /** The comment that the reader subscribed to. */
  subscription: v.string(),
  kind: v.picklist(["confirmation", "reply"]),
  reply: v.optional(v.object({ id: v.string() })),
  expires: v.number(),
});
type ForReader = v.InferOutput<typeof ForReaderSchema>;

/** A notice that is due. It holds no address and no text, so it says only what is true when it goes. */
const LetterSchema = v.object({
  /** Begins with a time, and is the same whenever the same mail is asked for. */
  name: v.string(),
  about: v.union([
    v.object({ submission: v.string() }),
    v.object({ gone: v.literal(true) }),
    ForReaderSchema,
  ]),
  /** Whoever is sending it right now. */
  lease: v.optional(v.object({ id: v.string(), until: v.number() })),
});
export type Letter = v.InferOutput<typeof LetterSchema>;

export const outbox = new Records("outbox/", LetterSchema);

/** What the sender of a new letter knows already. */
export interface AtHand {
  /** The commenter's address, which a rule's approval has erased from the store. */
  email?: string;
  /** The thread with the reply, as it was just committed. */
  thread?: Thread;
}

export function lettersAbout({ id, sentAt }: Submission, settings: Settings): Letter[] {
  return oneForEachChannel(settings, `${stamp(sentAt)}-${id}`, { submission: id });
}

const GONE = "gone";

/** Asks about replies that are gone from their network. It is another letter each day. */
export function lettersAboutGone(settings: Settings): Letter[] {
  const today = Date.now() - (Date.now() % DAY);
  return oneForEachChannel(settings, `${stamp(today)}-${GONE}`, { gone: true });
}

export function isAboutGone(name: string): boolean {
  return submissionIn(name) === GONE;
}

function oneForEachChannel(settings: Settings, name: string, about: Letter["about"]): Letter[] {
  return channelsOf(settings).map(({ index }) => ({
    name: index ? `${name}-${index}` : name,
    about,
  }));
}

export function letterToReader(time: number, about: Omit<ForReader, "expires">): Letter {
  const subject = about.kind === "reply" ? about.reply?.id : about.subscription;
  const name = `${stamp(time)}-${digest(`${about.kind} ${subject ?? ""}`)}-reader`;
  return { name, about: { ...about, expires: Date.now() + 7 * DAY } };
}

/** None for a reader's letter, or if the channel has since been taken away. */
export function channelOf(name: string, settings: Settings): Channel | undefined {
  return channelsOf(settings)[Number(name.split("-")[2] ?? 0)];
}

/** The id in the name of a letter to the moderators. */
export function submissionIn(name: string): string {
  return name.split("-")[1] ?? "";
}

/** What the letter has to say by now. It is "early" if that cannot be told yet. */
export async function noticeOf(
  services: Services,
  { name, about }: Letter,
  { email, thread }: AtHand = {},
): Promise<Notice | "void" | "early"> {
  if ("subscription" in about) return noticeForReader(services, about, thread);
  if (!channelOf(name, services.settings)) return "void";
  if ("gone" in about) {
    const replies = name < stamp(Date.now() - DAY) ? [] : await heldReplies(services.store);
    return replies.length > 0 ? { kind: "gone", replies } : "void";
  }
  const submission = await submissions.get(services.store, about.submission);
  if (!submission) return name < stamp(Date.now() - 30 * DAY) ? "void" : "early";
  const { status, decision } = submission;
  const isNews = status === "waiting" || (status === "approved" && decision?.kind === "rule");
  return isNews ? { kind: "submission", submission: { email, ...submission } } : "void";
}

async function noticeForReader(
  services: Services,
  { kind, expires, ...about }: ForReader,
  thread?: Thread,
): Promise<Notice | "void"> {
  const subscription = await subscriptionTo(services.store, about.subscription);
  if (!subscription || expires < Date.now()) return "void";
  // Its owner may have unsubscribed meanwhile, under another spelling of the address.
  if (await hasOptedOut(services.store, mailboxOf(subscription.email))) return "void";
  const reply =
    about.reply && (await replyNow(services, subscription.post, about.reply.id, thread));
  if (kind === "confirmation") return { kind, subscription, reply };
  return reply ? { kind, subscription, reply } : "void";
}

/** From git, since the reply may have been edited or removed while its letter waited. */
async function replyNow(
  services: Services,
  { path }: Post,
  id: string,
  thread?: Thread,
): Promise<Reply | undefined> {
  const place = await findComment(services, path, id);
  const entry = await readEntry(services, place, thread);
  const { post } = place;
  return entry && post && { ...commentOf(id, entry), post, markdown: textOf(entry.markdown) };
}
