import { type Content, html, type Html } from "../base/html.ts";
import { isRecord } from "../base/json.ts";
import { cached } from "../base/maps.ts";
import { fill } from "../base/text.ts";
import { nameOf, type Comment } from "../comments/comment.ts";
import { en, type Labels } from "./languages/en.ts";
import { isRightToLeft, LANGUAGES, localeOf, tagsOf } from "./locales.ts";
import type { Options } from "./options.ts";

/** A site's look: the labels, formats and display options with which it renders comments in one language. */
export class Look {
  readonly locale: string;
  readonly direction: "ltr" | "rtl";
  readonly labels: Labels;
  readonly date: DayFormat;
  /** The name to show on the author's replies that have no name of their own. */
  readonly author: string | undefined;
  readonly order: Options["order"];
  readonly avatars: boolean;
  readonly highlight: boolean;
  readonly #plurals: Intl.PluralRules;
  readonly #counts = new Map<number, string>();

  /** `mayPublishAtOnce` means that some comments skip moderation, so the thanks must not say that one waits. */
  constructor(options: Options, pageLocale?: string, { mayPublishAtOnce = false } = {}) {
    const locale = localeOf(options.locale) ?? localeOf(pageLocale) ?? "en";
    this.locale = locale;
    this.direction = isRightToLeft(locale) ? "rtl" : "ltr";
    this.labels = labelsFor(locale, options.labels, mayPublishAtOnce);
    this.date = dayFormat(locale, options.timeZone);
    this.author = options.author;
    this.order = options.order;
    this.avatars = options.avatars;
    this.highlight = options.highlight;
    // A language that Postbag lacks gets English words, which need English plurals.
    this.#plurals = new Intl.PluralRules(this.labels.count === en.count ? "en" : locale);
  }

  /** Puts a number of comments into words, such as “3 comments”. */
  count(count: number): string {
    const forms = this.labels.count;
    return cached(this.#counts, count, () => {
      const zeroForm = count === 0 ? forms.zero : undefined;
      const form = zeroForm ?? forms[this.#plurals.select(count)] ?? forms.other;
      return fill(form, { count: String(count) });
    });
  }

  nameOf(comment: Pick<Comment, "name" | "isAuthorReply">): string {
    const { author, anonymous } = this.labels;
    return nameOf(comment, { author: this.author ?? author, anonymous });
  }
}

/** Returns Postbag's labels for a locale, overridden by the owner's for all languages, then for this one. */
function labelsFor(locale: string, custom: Options["labels"], mayPublishAtOnce: boolean): Labels {
  // The tags go from the widest to the narrowest, such as `zh`, `zh-Hant`, `zh-TW`, and the narrowest wins.
  const tags = tagsOf(locale);
  const builtIn = tags.map((tag) => LANGUAGES[tag]).findLast(Boolean) ?? en;
  const customByTag = new Map(Object.entries(custom).map(([key, value]) => [localeOf(key), value]));
  const layers: unknown[] = [custom, ...tags.map((tag) => customByTag.get(tag))];
  const entries = layers.filter(isRecord).flatMap((layer) => Object.entries(layer));
  const overrides = Object.fromEntries(entries.filter(([, text]) => text !== undefined));
  return { ...builtIn, thanks: mayPublishAtOnce ? builtIn.sent : builtIn.thanks, ...overrides };
}

/** Formats the day of an ISO 8601 date in words. */
export type DayFormat = (iso: string) => string;

export function dayFormat(locale: string, timeZone: string): DayFormat {
  const days = new Map<string, string>();
  const format = new Intl.DateTimeFormat(locale, { dateStyle: "long", timeZone });
  // Formatting is slow, so results are cached. In UTC, all the times of one day share an entry.
  const cacheKeyOf = (iso: string): string =>
    timeZone === "UTC" ? iso.slice(0, iso.indexOf("T")) : iso;
  return (iso) => cached(days, cacheKeyOf(iso), () => format.format(Date.parse(iso)));
}

/** What is the same on all of a site's pages in one language. */
export interface Surroundings {
  look: Look;
  options: Options;
  /** The site's sub-path. */
  base: string;
  /** The folder of the stylesheet and the script. */
  assets: string;
  /** The URL at which Postbag's routes are served, or "" if they are on the site itself. */
  endpoint: string;
}

export const ASSETS = "/postbag/assets/";

export function stylesheetLink({ options, base, assets }: Surroundings): Content {
  return options.stylesheet && html`<link rel="stylesheet" href="${base + assets}postbag.css" />`;
}

export function languageOf({ locale, direction }: Pick<Look, "locale" | "direction">): Html {
  return html`lang="${locale}" dir="${direction}"`;
}

/** The language of all that moderators read. */
export const ENGLISH = { locale: "en", direction: "ltr" } as const;

/** Attributes that make common scripts leave a heading out of a table of contents, and give it no anchor. */
export const NOT_IN_CONTENTS = html`class="js-toc-ignore no_toc no-anchor" data-toc-skip`;
