import type { Post } from "../comments/posts.ts";
import { localeOf } from "../render/locales.ts";

export interface Head extends Pick<Post, "locale" | "hasBaseTag"> {
  /** The page has the id `comments` already, which the section then leaves to it. */
  hasOwnAnchor?: boolean;
}

const ANCHOR = /\sid=(["']?)comments\1(?![\w-]|\s*class=["']?postbag\b)/g;

/** What a built page says that bears on its comments. */
export function headOf(page: string): Head {
  const head = page.slice(0, page.search(/<body\b|$/i));
  return {
    locale: localeOf(/<html\s(?:[^>]*\s)?lang=["']?([\w-]+)/i.exec(head)?.[1]),
    hasBaseTag: /<base\s[^>]*href/i.test(head) || undefined,
    hasOwnAnchor: [...page.matchAll(ANCHOR)].some(
      ({ index }) => page.lastIndexOf("<", index) > page.lastIndexOf(">", index),
    ),
  };
}
