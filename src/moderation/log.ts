import * as v from "valibot";
import { randomId } from "../base/ids.ts";
import { tryTo } from "../base/problem.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { DAY } from "../base/time.ts";
import { PostSchema } from "../comments/posts.ts";
import { commentIdOf, type Submission } from "../comments/submission.ts";
import type { Services, ActorServices } from "../ports/services.ts";
import { Records, sortableTime } from "../store/records.ts";

/** One line of the moderation log. It has neither a comment's text nor its writer's name, so it needs no erasing. */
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
    "backedUp",
    "restoredBackup",
  ]),
  post: v.optional(PostSchema),
  commentId: v.string(),
  /** The submission's id. It is secret, since it opens the moderation page. */
  submission: v.optional(v.string()),
  reason: v.optional(v.string()),
  /** Whether the log was public when this was written. If so, `reason` may be shown to anyone. */
  isPublic: v.boolean(),
});
export type LogEvent = v.InferOutput<typeof EventSchema>;

export const log = new Records("log", EventSchema);

/** Returns services whose `actor` is the reader who wrote the comment, so that the log credits them. */
export function actingAsWriter(services: Services): ActorServices {
  return { ...services, actor: { kind: "writer" } };
}

const DEFAULT_ACTOR_NAMES = { moderator: "The moderator", rule: "A rule", writer: "The reader" };

/** Adds a line to the log. This never throws, since the action has happened, whether or not it can be logged. */
export async function writeLog(
  { store, settings, actor }: ActorServices,
  event: Pick<LogEvent, "action" | "post" | "commentId" | "submission">,
): Promise<void> {
  const at = Date.now();
  const reason = shorten(cleanLine(actor.reason ?? ""), 300) || undefined;
  const by = actor.name ?? DEFAULT_ACTOR_NAMES[actor.kind];
  const line = { ...event, at, by, reason, isPublic: settings.publicLog };
  await tryTo("write to the log", () => log.set(store, `${sortableTime(at)}-${randomId()}`, line));
}

/** Logs a backup or a restore. Each takes many requests, and `startedAt` makes them one line. */
export async function logTransfer(
  { store, actor }: ActorServices,
  action: "backedUp" | "restoredBackup",
  startedAt: number,
): Promise<void> {
  const at = Math.abs(Date.now() - startedAt) < DAY ? startedAt : Date.now();
  const by = actor.name ?? DEFAULT_ACTOR_NAMES[actor.kind];
  await log.getOrCreate(store, `${sortableTime(at)}-${action}`, {
    at,
    by,
    action,
    commentId: "",
    isPublic: false,
  });
}

export function logDecision(
  services: ActorServices,
  action: LogEvent["action"],
  submission: Submission,
): Promise<void> {
  const { id, post } = submission;
  return writeLog(services, { action, post, commentId: commentIdOf(submission), submission: id });
}
