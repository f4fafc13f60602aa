import { anchorOf, type Post } from "../comments/posts.ts";

export const DESK = "/postbag/desk";

export function moderationPath(id: string): string {
  return `/postbag/moderate?id=${id}`;
}

export function commentPath(post: Post, commentId: string): string {
  return post.url + anchorOf(commentId);
}

/** The desk's page for one published comment. */
export function publishedPath(path: string, id: string): string {
  return withQuery(`${DESK}/comment`, { path, id });
}

export function subscriptionPath(
  action: "subscribe" | "unsubscribe",
  { commentId, key }: { commentId: string; key: string },
): string {
  return withQuery(`/postbag/${action}`, { id: commentId, key });
}

/** Leaves out what is empty. */
export function withQuery(
  path: string,
  query: Record<string, string | number | undefined>,
): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    value ? [[name, String(value)]] : [],
  );
  return given.length > 0 ? `${path}?${new URLSearchParams(given).toString()}` : path;
}
