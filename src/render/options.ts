import * as v from "valibot";
import { isRecord } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { FILE_PATTERN } from "../settings/value-formats.ts";

const label = (text: string): v.OptionalSchema<v.StringSchema<undefined>, string> =>
  v.optional(v.string(), text);

// Those that go into every post are plain ASCII: one other character doubles a page's memory.
const Labels = v.strictObject({
  /** By plural category (one, few, many, other…). `zero` serves for none in any language. */
  count: v.optional(v.objectWithRest({ other: v.string() }, v.string()), {
    zero: "No comments yet",
    one: "{count} comment",
    other: "{count} comments",
  }),
  anonymous: label("Anonymous"),
  author: label("Author"),
  removed: label("This comment was removed."),
  permalink: label("Link"),
  inReplyTo: label("in reply to {name}"),
  reply: label("Reply"),
  goToForm: label("Write your reply"),
  leaveComment: label("Leave a comment"),
  leaveReply: label("Leave a reply"),
  cancelReply: label("Cancel the reply"),
  comment: label("Comment"),
  markdownHint: label(
    "Markdown works: *emphasis*, [links](https://example.org), `code`, > quotes.",
  ),
  name: label("Name"),
  email: label("Email"),
  emailHint: label("Never published."),
  website: label("Website"),
  optional: label("(optional)"),
  notify: label("Mail me when someone replies"),
  honeypot: label("Leave this empty"),
  submit: label("Send comment"),
  preview: label("Preview"),
  noPreview: label("The preview is not available just now."),
  notSent: label("Your comment could not be sent. Your text is still here: please try again."),
  awaiting: label("Awaiting moderation"),
  closed: label("Comments are closed."),
  commentOn: label("{name} on {title}"),
  siteFeed: label("Recent comments"),
  postFeed: label("Comments on {title}"),
  feedLink: label("Feed of these comments"),
  thanksTitle: label("Thank you"),
  thanks: label("Your comment has been sent. It will appear once it has been approved."),
  backToSite: label("Back to the site"),
});
export type Labels = v.InferOutput<typeof Labels>;

export function isLocale(locale: unknown): locale is string {
  return typeof locale === "string" && succeeds(() => Intl.getCanonicalLocales(locale));
}

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

const OptionsSchema = v.strictObject({
  locale: v.optional(v.custom<string>(isLocale, "expected a language tag such as de-CH")),
  timeZone: v.optional(
    v.pipe(
      v.string(),
      v.check(
        (timeZone) =>
          timeZone === "UTC" || succeeds(() => new Intl.DateTimeFormat("en", { timeZone })),
        "expected a time zone such as Europe/Zurich",
      ),
    ),
    "UTC",
  ),
  labels: v.optional(Labels, {}),
  /** The name on those replies of the author's that have none. */
  author: v.optional(v.string()),
  /** The address of the site's own thank-you page. */
  thanks: v.optional(v.pipe(v.string(), v.startsWith("/", "expected a path such as /thanks/"))),
  stylesheet: v.optional(v.boolean(), true),
  script: v.optional(v.boolean(), true),
  postFeeds: v.optional(v.boolean(), false),
  /** The site's address, for feeds. */
  url: v.optional(v.pipe(v.string(), v.url("expected an address such as https://example.org"))),
  file: v.optional(
    v.pipe(
      v.string(),
      v.check(
        (text) => FILE_PATTERN.parse(text) !== undefined,
        `expected ${FILE_PATTERN.expected}`,
      ),
    ),
  ),
});

/** As a site's owner writes them. */
export type PostbagOptions = v.InferInput<typeof OptionsSchema>;
export type Options = v.InferOutput<typeof OptionsSchema>;

export function parseOptions(given: unknown = {}): Options {
  if (!isRecord(given)) throw new Problem("Postbag's options must be an object.");
  const parsed = v.safeParse(OptionsSchema, given);
  if (parsed.success) return parsed.output;
  const complaints = parsed.issues.map((issue) => {
    const name = v.getDotPath(issue) ?? "";
    return issue.expected === "never"
      ? `Postbag has no option “${name}”.`
      : `Postbag's option “${name}” is not valid: ${issue.message}.`;
  });
  throw new Problem(complaints.join("\n"));
}
