import type { Post } from "../comments/posts.ts";
import { localeOf } from "../render/locales.ts";

export interface Head extends Pick<Post, "locale" | "hasBaseTag"> {
  /** The page already has an element with the id `comments`, so Postbag's section must not take that id. */
  hasOwnAnchor?: boolean;
}

/** Matches `id="comments"`, except on Postbag's own section. */
const ANCHOR = /\sid=(["']?)comments\1(?![\w-]|\s*class=["']?postbag\b)/g;
const LONGEST_TAG = 2000;

/** Reads from a built page's HTML the few facts that affect how its comments are rendered. */
export function headOf(page: string): Head {
  const head = page.slice(0, page.search(/<body\b|$/i));
  const isInsideTag = (index: number): boolean =>
    /<[^<>]*$/.test(page.slice(Math.max(0, index - LONGEST_TAG), index));
  return {
    locale: localeOf(/<html\s(?:[^>]*\s)?lang=["']?([\w-]+)/i.exec(head)?.[1]),
    hasBaseTag: /<base\s[^>]*href/i.test(head) || undefined,
    hasOwnAnchor: [...page.matchAll(ANCHOR)].some(({ index }) => isInsideTag(index)),
  };
}
