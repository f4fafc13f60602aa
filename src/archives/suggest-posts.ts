import { normaliseUrl } from "../base/addresses.ts";
import type { Post } from "../comments/posts.ts";
import type { OldThread } from "./old-comment.ts";

/** Returns every run of three characters in a page's URL path and title, ignoring case and punctuation. */
function trigramsOf(url: string, title = ""): Set<string> {
  const padded = ` ${normaliseUrl(url).path} ${title} `;
  const text = padded.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ");
  return new Set(Array.from({ length: text.length - 2 }, (_, at) => text.slice(at, at + 3)));
}

/** Returns a function that suggests up to three posts whose URL and title are most like an old thread's. */
export function nearestAmong(posts: Post[]): (thread: OldThread) => Post[] {
  const known = posts.map((post) => ({ post, trigrams: trigramsOf(post.url, post.title) }));
  return ({ label, title }) => {
    const wanted = [...trigramsOf(label, title)];
    return known
      .map(({ post, trigrams }) => {
        const shared = wanted.filter((trigram) => trigrams.has(trigram)).length;
        return { post, similarity: shared / (wanted.length + trigrams.size) };
      })
      .filter(({ similarity }) => similarity > 0.03)
      .sort((a, b) => b.similarity - a.similarity)
      .slice(0, 3)
      .map(({ post }) => post);
  };
}
