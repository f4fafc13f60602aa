import { escapeRegExp } from "../../base/text.ts";
import { ANONYMOUS, type Fields } from "../../comments/form-fields.ts";
import { isClosed, isOlderThan, type Post } from "../../comments/posts.ts";
import type { Note, Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { warningsOf } from "../../render/warnings.ts";
import type { Settings } from "../../settings/settings.ts";
import { approvalsOf } from "../readers/known-readers.ts";
import { isSenderBlocked } from "./blocked-senders.ts";

/* Applies the owner's settings that refuse a form, block a comment (set it aside), or publish it unmoderated. */

/** Why the form is refused, if it is. The reader may be told these reasons, since the form shows its rules. */
export function refusalOf(
  settings: Settings,
  { name, email }: Fields,
  post: Post | undefined,
  sentAt: number,
): "tooLate" | "nameRequired" | "emailRequired" | undefined {
  if (post && isClosed(post, settings.closeAfterDays, sentAt)) return "tooLate";
  if (settings.required.includes("name") && name === ANONYMOUS) return "nameRequired";
  if (settings.required.includes("email") && !email) return "emailRequired";
  return undefined;
}

/** Why the submission is to be blocked, if it is. No moderator is told of a blocked one. */
export async function reasonToBlock(
  { settings, store }: Services,
  submission: Submission,
): Promise<Note | undefined> {
  const { post, sentAt, source } = submission;
  const blockedWord = settings.blockedWords.find((word) => wordFinder(word)(submission));
  if (blockedWord) return { kind: "blockedWord", detail: blockedWord };
  if (await isSenderBlocked(store, submission)) return { kind: "blockedSender" };
  // Required fields and the closing date do not apply to an edit, which `replaces` a published comment.
  if (submission.replaces) return undefined;
  // Required fields do not apply to a reply from Mastodon or Bluesky, which has a `source`.
  const rules = source ? { ...settings, required: [] } : settings;
  const refusal = refusalOf(rules, submission, post, source?.writtenAt ?? sentAt);
  return refusal && { kind: refusal };
}

/**
 * Whether a submission needs no moderator, since it is on a new post or from a trusted reader. A link, a warning
 * or a fault in the settings holds it back. A reply from Mastodon or Bluesky, which has a `source`, always waits.
 */
export async function canAutoPublish(services: Services, submission: Submission): Promise<boolean> {
  const { publishWithinDays, trustAfter, problems } = services.settings;
  const { post, sentAt, url, html, source } = submission;
  if (!post || source || problems.length > 0 || services.deploy === "preview") return false;
  const hasLink = url !== undefined || html.includes("<a ");
  if (hasLink || warningsOf(submission, services).length > 0) return false;
  // `isOlderThan` gives undefined for a post with no date, which does not count as new.
  if (publishWithinDays && isOlderThan(post, publishWithinDays, sentAt) === false) return true;
  if (trustAfter === undefined) return false;
  return (await approvalsOf(services.store, submission)).length >= trustAfter;
}

/** Evens out what could disguise a word: variant forms of letters, invisible characters, case and spacing. */
function normalised(text: string): string {
  const visible = text.normalize("NFKC").replace(/[\p{Cf}\p{DI}]/gu, "");
  return visible.toLowerCase().replace(/\s+/g, " ");
}

/** These scripts have no spaces between words, or attach endings directly, so a word may match anywhere. */
const UNSPACED_SCRIPTS = "Han Hiragana Katakana Hangul Thai Lao Khmer Myanmar Tibetan".split(" ");
const UNSPACED_CHARACTER = `[${UNSPACED_SCRIPTS.map((script) => `\\p{scx=${script}}`).join("")}]`;
/** A letter, combining mark or digit in any other script. */
const WORD_CHARACTER = String.raw`(?!${UNSPACED_CHARACTER})[\p{L}\p{Mn}\p{Mc}\p{N}]`;

/** Returns a test for a whole word, ignoring case, in a submission's text, name, email address and website. */
export function wordFinder(word: string): (submission: Submission) => boolean {
  // A position that is not between two word characters, like `\b` but for every script.
  const boundary = `(?:(?<!${WORD_CHARACTER})|(?!${WORD_CHARACTER}))`;
  const pattern = new RegExp(boundary + escapeRegExp(normalised(word)) + boundary, "u");
  return ({ name, email, url, markdown }) =>
    pattern.test(normalised([name, email, url, markdown].join(" ")));
}
