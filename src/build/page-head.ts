import type { Post } from "../comments/posts.ts";
import { localeOf } from "../render/locales.ts";

export type Head = Pick<Post, "locale" | "hasBaseTag">;

/** What a built page's head says that bears on its comments. */
export function headOf(page: string): Head {
  const head = page.slice(0, page.search(/<body\b|$/i));
  return {
    locale: localeOf(/<html\s(?:[^>]*\s)?lang=["']?([\w-]+)/i.exec(head)?.[1]),
    hasBaseTag: /<base\s[^>]*href/i.test(head) || undefined,
  };
}
