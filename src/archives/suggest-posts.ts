import { tidyAddress } from "../base/addresses.ts";
import type { Post } from "../comments/posts.ts";
import type { OldThread } from "./old-comment.ts";

function trigramsOf(address: string, title = ""): Set<string> {
  const text = ` ${tidyAddress(address).path} ${title} `
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, " ");
  return new Set(
    Array.from({ length: text.length - 2 }, (_, index) => text.slice(index, index + 3)),
  );
}

/** Gives a function that suggests the three posts whose address and title look most like a thread's. */
export function nearestAmong(posts: Post[]): (thread: OldThread) => Post[] {
  const known = posts.map((post) => ({ post, trigrams: trigramsOf(post.url, post.title) }));
  return ({ label, title }) => {
    const wanted = [...trigramsOf(label, title)];
    return known
      .map(({ post, trigrams }) => {
        const shared = wanted.filter((trigram) => trigrams.has(trigram)).length;
        return { post, likeness: shared / (wanted.length + trigrams.size) };
      })
      .filter(({ likeness }) => likeness > 0.03)
      .sort((a, b) => b.likeness - a.likeness)
      .slice(0, 3)
      .map(({ post }) => post);
  };
}
