import { escapeRegExp } from "../../base/text.ts";
import { ANONYMOUS, type Fields } from "../../comments/form-fields.ts";
import { isClosed, isOlderThan, type Post } from "../../comments/posts.ts";
import type { Note, Submission } from "../../comments/submission.ts";
import type { Services } from "../../ports/services.ts";
import { warningsOf } from "../../render/warnings.ts";
import type { Settings } from "../../settings/settings.ts";
import { approvalsOf } from "../readers/known-readers.ts";
import { isSenderBlocked } from "./blocked-senders.ts";

/* The owner's settings that refuse a comment, set it aside, or publish it with no moderator. */

/** Why the form is refused, for a reason that the reader can be told, since the form itself shows it. */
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

/** Why this should be set aside with no mail, if it should. */
export async function reasonToBlock(
  { settings, store }: Services,
  submission: Submission,
): Promise<Note | undefined> {
  const { post, sentAt, source } = submission;
  const word = settings.blockedWords.find((blocked) => wordFinder(blocked)(submission));
  if (word) return { kind: "blockedWord", detail: word };
  if (await isSenderBlocked(store, submission)) return { kind: "blockedSender" };
  // An edit has no form to lack a field, and may come after comments have closed.
  if (submission.replaces) return undefined;
  // Nor has a reply from a network.
  const rules = source ? { ...settings, required: [] } : settings;
  const kind = refusalOf(rules, submission, post, source?.writtenAt ?? sentAt);
  return kind && { kind };
}

/**
 * Whether a rule may publish it: on a new post, or from a known reader. Anything that a moderator
 * would be warned of holds a comment back, and so does any link. A reply from a network always waits.
 */
export async function qualifiesForRule(
  services: Services,
  submission: Submission,
): Promise<boolean> {
  const { publishWithinDays: days, trustAfter, problems } = services.settings;
  const { post, sentAt, url, html, source } = submission;
  if (!post || source || problems.length > 0 || services.deploy === "preview") return false;
  if (url !== undefined || html.includes("<a ") || warningsOf(submission, services).length > 0)
    return false;
  if (days && isOlderThan(post, days, sentAt) === false) return true;
  return (
    trustAfter !== undefined && (await approvalsOf(services.store, submission)).length >= trustAfter
  );
}

function normalised(text: string): string {
  const visible = text.normalize("NFKC").replace(/[\p{Cf}\p{DI}]/gu, "");
  return visible.toLowerCase().replace(/\s+/g, " ");
}

/** These scripts put no spaces between words, or join endings on, so they have no whole words. */
const UNSPACED = "Han Hiragana Katakana Hangul Thai Lao Khmer Myanmar Tibetan".split(" ");
const LETTER = String.raw`(?![${UNSPACED.map((script) => `\\p{scx=${script}}`).join("")}])[\p{L}\p{Mn}\p{Mc}\p{N}]`;

/** Looks for a whole word in a submission's text, name, address and website, in any case. */
export function wordFinder(word: string): (submission: Submission) => boolean {
  const edge = `(?:(?<!${LETTER})|(?!${LETTER}))`;
  const pattern = new RegExp(edge + escapeRegExp(normalised(word)) + edge, "u");
  return ({ name, email, url, markdown }) =>
    pattern.test(normalised([name, email, url, markdown].join(" ")));
}
