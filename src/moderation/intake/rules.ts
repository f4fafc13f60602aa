import { literally } from "../../base/text.ts";
import { ANONYMOUS, type Fields } from "../../comments/form-fields.ts";
import { isClosed, isOlderThan, type Post } from "../../comments/posts.ts";
import { warningsOf, type Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal } from "../../render/refusal.ts";
import type { Settings } from "../../settings/settings.ts";
import { isTrusted } from "../readers/known-readers.ts";
import { isSenderBlocked } from "./blocked-senders.ts";

/** A rule that the reader can be told of, since the form itself shows it. */
export function refusalOf(
  settings: Settings,
  { name, email }: Fields,
  post: Post | undefined,
  sentAt: number,
): Refusal | undefined {
  if (post && isClosed(post, settings.closeAfterDays, sentAt)) return new Refusal("tooLate");
  if (settings.required.includes("name") && name === ANONYMOUS) return new Refusal("nameRequired");
  if (settings.required.includes("email") && !email) return new Refusal("emailRequired");
  return undefined;
}

/** Why this should be set aside with no mail, if it should. */
export async function reasonToBlock(
  { settings, store }: Services,
  submission: Submission,
): Promise<string | undefined> {
  const { post, sentAt } = submission;
  const word = settings.blockedWords.find((blocked) => wordFinder(blocked)(submission));
  if (word) return `It has the blocked word “${word}”.`;
  if (await isSenderBlocked(store, submission)) return "Its sender is blocked.";
  // An edit has no form to lack a field, and may come after comments have closed.
  return submission.replaces ? undefined : refusalOf(settings, submission, post, sentAt)?.message;
}

/**
 * On a new post, or from a known reader. Anything that a moderator would be warned of holds a
 * comment back, and so does any link.
 */
export async function mayPublishAtOnce(
  services: Services,
  submission: Submission,
): Promise<boolean> {
  const { publishWithinDays: days, problems } = services.settings;
  const { status, post, sentAt, url, html } = submission;
  if (status !== "waiting" || !post || problems.length > 0) return false;
  if (url !== undefined || html.includes("<a ") || warningsOf(submission, services).length > 0)
    return false;
  if (days && isOlderThan(post, days, sentAt) === false) return true;
  return submission.isTrusted === true && isTrusted(services, submission);
}

function folded(text: string): string {
  const visible = text.normalize("NFKC").replace(/[\p{Cf}\p{DI}]/gu, "");
  return visible.toLowerCase().replace(/\s+/g, " ");
}

/** These scripts put no spaces between words, or join endings on, so they have no whole words. */
const UNSPACED = [
  "Han",
  "Hiragana",
  "Katakana",
  "Hangul",
  "Thai",
  "Lao",
  "Khmer",
  "Myanmar",
  "Tibetan",
];
const LETTER = String.raw`(?![${UNSPACED.map((script) => `\\p{scx=${script}}`).join("")}])[\p{L}\p{Mn}\p{Mc}\p{N}]`;

/** Looks for a whole word in a submission's text, name, address and website, in any case. */
export function wordFinder(word: string): (submission: Submission) => boolean {
  const edge = `(?:(?<!${LETTER})|(?!${LETTER}))`;
  const pattern = new RegExp(edge + literally(folded(word)) + edge, "u");
  return ({ name, email, url, markdown }) =>
    pattern.test(folded([name, email, url, markdown].join(" ")));
}
