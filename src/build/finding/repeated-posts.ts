import { boxOf } from "./choose-place.ts";
import type { Candidate } from "./describe.ts";
import { pageKeyOf } from "./feeds.ts";

/** How much of a page's text must repeat other posts for it to be a list of them. */
const MIN_SHARE_REPEATED = 0.75;
/** A list may add this much prose to a post, such as its by-line, or leave as much out. */
const BY_LINE = 100;

/** Drops the pages, such as a tag's, whose text is that of other posts, under headings that link to those. */
export function withoutRepeats(posts: Candidate[], textSelector: string): Candidate[] {
  const lengthByKey = new Map(
    posts.map((post) => [post.key, boxOf(post, textSelector)?.prose ?? 0]),
  );

  function repeatsOthers(post: Candidate): boolean {
    const box = boxOf(post, textSelector);
    if (!box || post.feedEntry) return false;
    let repeated = 0;
    for (const { href, start, end = Infinity } of post.linkedTexts) {
      const link = URL.parse(href, `https://site.invalid${post.page.url}`)?.href ?? "";
      const key = pageKeyOf(link, lengthByKey);
      const original = key && key !== post.key && lengthByKey.get(key);
      const inText = Math.min(end, box.proseBefore + box.prose) - Math.max(start, box.proseBefore);
      if (original && Math.abs(inText - original) <= original / 10 + BY_LINE)
        repeated += Math.max(inText, 0);
    }
    return repeated > box.prose * MIN_SHARE_REPEATED;
  }
  return posts.filter((post) => !repeatsOthers(post));
}
