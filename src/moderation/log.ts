import * as v from "valibot";
import { randomId } from "../base/ids.ts";
import { tryTo } from "../base/problem.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { PostSchema } from "../comments/posts.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { Records, sortableTime } from "../store/records.ts";

export function asWriter(services: Services): ActorServices {
  return { ...services, actor: { kind: "writer" } };
}

const UNNAMED = { moderator: "The moderator", rule: "A rule", writer: "The reader" };

/** Holds none of a reader's words, not even their name, so that those can be erased elsewhere. */
const EventSchema = v.object({
  at: v.number(),
  by: v.string(),
  action: v.picklist([
    "approved",
    "rejected",
    "blocked",
    "restored",
    "unblocked",
    "replied",
    "edited",
    "removed",
    "pinned",
    "unpinned",
  ]),
  post: v.optional(PostSchema),
  commentId: v.string(),
  /** Secret: it is the moderation link. */
  submission: v.optional(v.string()),
  reason: v.optional(v.string()),
  /** The log was public when this was written, so its reason was meant to be read. */
  isPublic: v.boolean(),
});
export type LogEvent = v.InferOutput<typeof EventSchema>;

export const log = new Records("log", EventSchema);

/** Never throws: the deed is done, whether or not it can be written down. */
export async function writeLog(
  { store, settings, actor }: ActorServices,
  event: Pick<LogEvent, "action" | "post" | "commentId" | "submission">,
): Promise<void> {
  const at = Date.now();
  const reason = shorten(cleanLine(actor.reason ?? ""), 300) || undefined;
  const by = actor.name ?? UNNAMED[actor.kind];
  const line = { ...event, at, by, reason, isPublic: settings.publicLog };
  await tryTo("write to the log", () => log.set(store, `${sortableTime(at)}-${randomId()}`, line));
}

export function logDecision(
  services: ActorServices,
  action: LogEvent["action"],
  about: Submission,
): Promise<void> {
  const { id: submission, post } = about;
  return writeLog(services, { action, post, commentId: commentIdOf(about), submission });
}
