import { readDescribed, type Description } from "../described.ts";
import type { OldComment } from "../old-comment.ts";
import { fromPlainMarkdown } from "../old-text.ts";
import { hasTables, type Query } from "../syntax/sqlite.ts";

const cusdis: Description = {
  system: "cusdis",
  id: ["id"],
  parent: ["parentId"],
  shownUnder: ["parentId"],
  site: ["project"],
  page: ["url", "slug"],
  slug: ["slug"],
  title: ["title"],
  // SQLite's own default is in UTC, and does not say so.
  date: (field) => field("created_at").replace(/(?<=:\d\d)$/, "Z"),
  name: ["by_nickname"],
  markdown: ["content"],
  readMarkdown: fromPlainMarkdown,
  badge: (field) => String(field("moderatorId") !== ""),
  skip: (field) => (field("deletedAt") ? "deleted" : undefined),
};

/** Cusdis has no export, so this is its database. Nothing, for another program's. */
export function readCusdis(file: string, query: Query): OldComment[] | undefined {
  if (!hasTables(query, "comments", "pages")) return undefined;
  const project = hasTables(query, "projects")
    ? "(SELECT title FROM projects WHERE id = p.projectId)"
    : "''";
  const rows = query(`
    SELECT c.*, p.slug, p.url, p.title, ${project} AS project
    FROM comments c LEFT JOIN pages p ON p.id = c.pageId ORDER BY c.created_at`);
  return readDescribed(file, rows, cusdis);
}
