import { anchorOf, type Post } from "../comments/posts.ts";

export function moderationPath(id: string): string {
  return `/postbag/moderate?id=${id}`;
}

export function commentPath(post: Post, commentId: string): string {
  return post.url + anchorOf(commentId);
}
