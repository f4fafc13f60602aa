import { fill } from "../base/text.ts";
import { LIMITS } from "../comments/form-fields.ts";
import { secretWarning, type SecretGuard } from "../comments/secret-warning.ts";
import type { Note, Submission } from "../comments/submission.ts";
import { en } from "./languages/en.ts";

/** The text that a moderator sees for each kind of note on a submitted comment. */
const NOTES: Record<Note["kind"], string> = {
  markupChanged: "The host changed the markup in this form, so words may be missing.",
  notText: "The field “{detail}” was not text, and was dropped.",
  notValid: "The {detail} is not valid, and was dropped.",
  nameCut: `The name is longer than the limit of ${LIMITS.name} characters. It was cut there.`,
  commentCut: `The comment is longer than the limit of ${LIMITS.comment / 1000},000 characters. It was cut there; the rest is shown apart.`,
  restCut: "Even the rest was too long to keep whole. The host's form service has all of it.",
  noText: "The comment has no text.",
  unknownPost:
    "The post list has no post “{detail}”. If the post was renamed, choose it on the moderation form.",
  authorsName: "A stranger is using the author's name.",
  filterAway: "The spam filter could not be asked about it.",
  ruleLimit: "Your rules have published as many comments as they may for now, so this one waits.",
  reworded: "Its writer has changed it since it was sent.",
  sentAgain: "Its writer had sent other words with the same form. These are the later ones.",
  isEdit:
    "This is its writer's edit of a published comment. The old text stays up until you approve it.",
  writtenElsewhere:
    "This was written on {detail}, not on your site. Once you approve it, git's history keeps it, even if its writer deletes it there.",
  wentMissing: "It went missing on {detail}. Look there before you approve it.",
  restored: "It was {detail}, and then restored.",
  lost: "You had approved it, but git no longer has that commit. Approve it to publish it again.",
  blockedWord: "It has the blocked word “{detail}”.",
  blockedSender: "Its sender is blocked.",
  spam: "The spam filter takes it for spam.",
  tooLate: en.tooLate,
  nameRequired: en.nameRequired,
  emailRequired: en.emailRequired,
  verbatim: "{detail}",
};

export function describeNote({ kind, detail }: Note): string {
  return fill(NOTES[kind], { detail });
}

/** Lists what to warn a moderator of before approval: the submission's notes, and any secret in its text. */
export function warningsOf(submission: Submission, guard: SecretGuard): string[] {
  const { notes, name, url, markdown } = submission;
  const secret = secretWarning([name, url, markdown].join("\n"), guard);
  return [...notes.map(describeNote), ...(secret ? [secret] : [])];
}

export function countOfReplies(count: number): string {
  return `${count.toLocaleString("en")} ${count === 1 ? "reply" : "replies"}`;
}

/** Words the headline for imported replies that have disappeared from Mastodon or Bluesky. */
export function goneHeadline(replies: { network: string }[]): string {
  const networks = [...new Set(replies.map(({ network }) => network))].join(" and ");
  return `${countOfReplies(replies.length)} gone from ${networks}`;
}

export const GONE_EXPLANATION =
  "Their writers may have deleted them. But the same is said when a server is in trouble or has " +
  "erased old posts, and when a writer takes a break. " +
  "They stay here until you decide, since a removal cannot be undone.";

export function lostHeadline(count: number): string {
  return `Git has lost ${count === 1 ? "a decision" : `${count.toLocaleString("en")} decisions`} on comments`;
}

export const LOST_EXPLANATION =
  "Commits that Postbag made are no longer on the branch, as happens after a force-push. " +
  "Redo with a tap what you still want. If you meant to drop it, leave it.";
