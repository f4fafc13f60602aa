import * as v from "valibot";
import { digest } from "../base/ids.ts";
import { DAY } from "../base/time.ts";
import type { Submission } from "../comments/submission.ts";
import { stamp } from "../ports/records.ts";
import type { Store } from "../ports/store.ts";
import { submissions } from "../ports/stored-submissions.ts";
import type { Settings } from "../settings/settings.ts";
import { channelsOf } from "./channels.ts";
import { ReplySchema, type Reply } from "./reply-mails.ts";
import type { Notice } from "./send-notice.ts";
import { subscriptionTo } from "./subscriptions.ts";

/** A notice that is due. It only refers to its addressee, so that no address is kept twice. */
export const LetterSchema = v.object({
  /** Begins with a time, and is the same whenever the same mail is asked for. */
  name: v.string(),
  about: v.union([
    v.object({ submission: v.string() }),
    v.object({
      /** The comment that the reader subscribed to. */
      subscription: v.string(),
      kind: v.picklist(["confirmation", "reply"]),
      reply: v.optional(ReplySchema),
      expires: v.number(),
    }),
  ]),
  /** Whoever is sending it right now. */
  lease: v.optional(v.object({ id: v.string(), until: v.number() })),
});
export type Letter = v.InferOutput<typeof LetterSchema>;

const FOR_READER = "-reader";

/** One for each channel. */
export function lettersAbout({ id, sentAt }: Submission, settings: Settings): Letter[] {
  return channelsOf(settings).map(({ index }) => ({
    name: `${stamp(sentAt)}-${id}${index ? `-${index}` : ""}`,
    about: { submission: id },
  }));
}

/** The index of the channel in the name of a letter to the moderators. */
export function channelIn(name: string): number {
  return Number(name.split("-")[2] ?? 0);
}

export function letterToReader(
  time: number,
  about: { subscription: string; kind: "confirmation" | "reply"; reply?: Reply },
): Letter {
  const subject = about.kind === "reply" ? about.reply?.id : about.subscription;
  const name = `${stamp(time)}-${digest(`${about.kind} ${subject ?? ""}`)}${FOR_READER}`;
  return { name, about: { ...about, expires: Date.now() + 7 * DAY } };
}

/** The id in the name of a letter to the moderators. */
export function submissionIn(name: string): string {
  return name.split("-")[1] ?? "";
}

export function isForReader(name: string): boolean {
  return name.endsWith(FOR_READER);
}

/** What the letter has to say by now. It is "early" while its subject is still being stored. */
export async function noticeOf(
  store: Store,
  { name, about }: Letter,
): Promise<Notice | "void" | "early"> {
  if ("subscription" in about) {
    const subscription = await subscriptionTo(store, about.subscription);
    if (!subscription || about.expires < Date.now()) return "void";
    const { kind, reply } = about;
    if (kind === "confirmation") return { kind, subscription, reply };
    return reply ? { kind, subscription, reply } : "void";
  }
  const submission = await submissions.get(store, about.submission);
  if (!submission) return name < stamp(Date.now() - 30 * DAY) ? "void" : "early";
  const isNews = submission.status === "approved" && submission.decision?.byRule;
  return submission.status === "waiting" || isNews ? { kind: "submission", submission } : "void";
}
