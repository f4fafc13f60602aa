import * as v from "valibot";
import { isRecord } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { isTimeZone } from "../base/time.ts";
import { ENDPOINT, FILE_PATTERN, textFormat, type Format } from "../settings/value-formats.ts";
import { en, type Labels } from "./languages/en.ts";
import { localeOf } from "./locales.ts";

const LABELS = {
  ...v.entriesFromList(Object.keys(en), v.optional(v.string())),
  count: v.optional(v.objectWithRest({ other: v.string() }, v.string())),
};

/** The option `labels`: labels for all languages and, under a tag such as `de`, labels for that language. */
const LabelsSchema = v.lazy((given) => {
  const tags = Object.keys(isRecord(given) ? given : {}).filter(localeOf);
  return v.strictObject({ ...v.entriesFromList(tags, v.strictObject(LABELS)), ...LABELS });
});

const NOT_PATTERNS = 'expected a list of addresses, such as ["/blog/*", "!/blog/old/*"]';
const Pattern = v.pipe(v.string(NOT_PATTERNS), v.regex(/^!?\//, NOT_PATTERNS));
const AutoOrPattern = v.union([v.literal("auto"), Pattern], NOT_PATTERNS);
const Posts = v.union([v.literal("auto"), v.array(AutoOrPattern)], `${NOT_PATTERNS}, or "auto"`);

const TIME_ZONE = textFormat("a time zone such as Europe/Zurich", isTimeZone);

const PRIVACY_NOTICE = textFormat(
  "a path such as /privacy/, or an address with https://",
  (given) => /^(\/(?![/\\])|https?:\/\/\S)\S*$/.test(given),
);

function inFormat({ parse, expected }: Format<unknown>): v.GenericSchema<string> {
  const isValid = (given: string): boolean => parse(given) !== undefined;
  return v.pipe(v.string(), v.check(isValid, `expected ${expected}`));
}

/** The options of postbag.config.json and of the Eleventy plugin. */
const OptionsSchema = v.strictObject({
  /** The pages that get comments, on a site whose pages do not mark a place for them. */
  posts: v.optional(Posts),
  /** The element that holds such a post's text. */
  selector: v.optional(v.pipe(v.string(), v.trim(), v.nonEmpty("expected a CSS selector"))),
  /** The posts that take no more comments. */
  closed: v.optional(v.array(Pattern, NOT_PATTERNS)),
  locale: v.optional(inFormat({ parse: localeOf, expected: "a language tag such as de-CH" })),
  timeZone: v.optional(inFormat(TIME_ZONE), "UTC"),
  labels: v.optional(LabelsSchema, {}),
  /** The name to show on the author's replies that have no name of their own. */
  author: v.optional(v.string()),
  /** The URL path of the site's own thank-you page. */
  thanks: v.optional(v.pipe(v.string(), v.startsWith("/", "expected a path such as /thanks/"))),
  /** The address of the owner's privacy notice, to which the form links. */
  privacy: v.optional(inFormat(PRIVACY_NOTICE)),
  stylesheet: v.optional(v.boolean(), true),
  script: v.optional(v.boolean(), true),
  order: v.optional(v.picklist(["oldest", "newest"]), "oldest"),
  /** Colours fenced code. */
  highlight: v.optional(v.boolean(), true),
  avatars: v.optional(v.boolean(), false),
  /** False hides the offer of reply mails, for a build that cannot see that there is no mail server. */
  replyMails: v.optional(v.boolean(), true),
  postFeeds: v.optional(v.boolean(), false),
  /** The site's URL, for feeds. Its path is the site's sub-path. */
  url: v.optional(v.pipe(v.string(), v.url("expected an address such as https://example.org"))),
  /** The URL of Postbag's routes, if they are not served by the site itself. */
  endpoint: v.optional(inFormat(ENDPOINT)),
  file: v.optional(inFormat(FILE_PATTERN)),
});

/** The options as a site's owner writes them, before defaults are filled in. */
export type PostbagOptions = Omit<v.InferInput<typeof OptionsSchema>, "labels"> & {
  labels?: Partial<Labels> | Record<string, Partial<Labels> | Labels[keyof Labels]>;
};
export type Options = v.InferOutput<typeof OptionsSchema>;

export function parseOptions(given: unknown = {}): Options {
  if (!isRecord(given)) throw new Problem("Postbag's options must be an object.");
  const parsed = v.safeParse(OptionsSchema, given);
  if (parsed.success) return parsed.output;
  const complaints = parsed.issues.map((issue) => {
    const name = v.getDotPath(issue) ?? "";
    return issue.expected === "never"
      ? `Postbag has no option “${name}”.`
      : `Postbag's option “${name}” is not valid: ${inPlainWords(issue)}.`;
  });
  throw new Problem(complaints.join("\n"));
}

const TYPES_IN_WORDS: Partial<Record<string, string>> = {
  boolean: "true or false, with no quotes",
  string: "a text in quotes",
  Object: "names and values in { }",
};

/** Rewords Valibot's default messages, which begin with “Invalid”. The schema's own messages are kept. */
function inPlainWords({ message, expected, received }: v.BaseIssue<unknown>): string {
  if (!message.startsWith("Invalid")) return message;
  if (received === "undefined") return "it must be given";
  const kind =
    TYPES_IN_WORDS[expected ?? ""] ?? expected?.replace(/[()]/g, "").replaceAll(" | ", " or ");
  return `it must be ${kind ?? "something else"}`;
}
