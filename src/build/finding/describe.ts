import { countEach } from "../../base/maps.ts";
import { cleanLine } from "../../base/text.ts";
import { isoDate, parseDate } from "../../base/time.ts";
import type { Page } from "../placeholders.ts";
import type { SitePost } from "../post-pages.ts";
import type { FeedEntry } from "./feeds.ts";
import type { Outline } from "./outline.ts";

/** A built page that may be a post. */
export interface Candidate extends Outline {
  key: string;
  page: Page;
  /** Present only if one of the site's feeds lists the page. */
  feedEntry?: FeedEntry;
}

type Describer = (post: Candidate) => Pick<SitePost, "title" | "date" | "tags">;

const DATE_NAMES = ["article:published_time", "datepublished", "dcterms.date", "dc.date", "date"];
/** What divides the parts of a title, as in `Kites | My blog`. */
const SEPARATOR = /(\s[|\-–—·•»/]\s|\s(?:::|\/\/)\s|\s?｜\s?)/;

/**
 * Returns a function that reads a post's title, date and tags from its built page. It leaves out what many
 * pages share, such as the site's name in the title, since that is not about any one post.
 */
export function describerOf(pages: Candidate[], posts: Candidate[]): Describer {
  const titleParts = countEach(pages.flatMap((page) => [...new Set(partsOfTitle(page))]));
  const isSiteName = (part = ""): boolean =>
    (titleParts.get(part) ?? 0) >= Math.max(2, pages.length / 3);
  const tagCounts = countEach(posts.flatMap((post) => [...new Set(possibleTagsOf(post))]));
  const isDistinctive = (tag: string): boolean =>
    posts.length < 2 || tagCounts.get(tag) !== posts.length;

  return (post) => {
    const parts = partsOfTitle(post);
    // Drops the site's name, with its separator, from the end and then from the start.
    while (parts.length > 1 && isSiteName(parts.at(-1))) parts.splice(-2);
    while (parts.length > 1 && isSiteName(parts[0])) parts.splice(0, 2);
    const tags = post.meta.get("article:tag") ?? possibleTagsOf(post).filter(isDistinctive);
    return {
      title: parts.join(""),
      date: dateOf(post),
      tags: [...new Set(tags.map((tag) => post.page.inOwnEncoding(tag)))],
    };
  };
}

/** Splits the page's title into parts. The separators stay in the list, between the parts. */
function partsOfTitle({ meta, page }: Candidate): string[] {
  const [inMeta = ""] = meta.get("og:title") ?? [];
  return cleanLine(page.inOwnEncoding(inMeta) || page.title).split(SEPARATOR);
}

function possibleTagsOf({ meta, tagLinks }: Candidate): string[] {
  const tags = tagLinks.length > 0 ? tagLinks : (meta.get("keywords")?.[0]?.split(",") ?? []);
  return tags.map((tag) => cleanLine(tag).replace(/^#\s*/, "")).filter(Boolean);
}

function dateOf(post: Candidate): string | undefined {
  const inFeed = post.feedEntry?.date?.toJSON() ?? undefined;
  return publishedDate(post) ?? dateInAddress(post.key) ?? dateIn(inFeed) ?? shownDate(post);
}

/** Returns the date of publication from the page's `<meta>` tags or structured data. */
export function publishedDate({ meta, dates }: Candidate): string | undefined {
  const given = [...DATE_NAMES.map((name) => meta.get(name)?.[0]), dates.published];
  return given.map(dateIn).find(Boolean);
}

export function dateInAddress(key: string): string | undefined {
  const [, ...parts] = /(?<!\d)(\d{4})[/-](\d\d)[/-](\d\d)(?!\d)/.exec(key) ?? [];
  return dateIn(parts.join("-"));
}

export function shownDate({ dates }: Candidate): string | undefined {
  return dateIn(dates.shown);
}

function dateIn(text = ""): string | undefined {
  // Hugo may add the zone's name, and gives a page with no date the year 1.
  const instant = parseDate(text.replace(/ [A-Z]{3,4}$/, ""));
  return instant !== undefined && instant > 0 ? isoDate(instant) : undefined;
}
