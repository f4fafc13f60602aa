import { readDescribed, type Description } from "../described.ts";
import type { OldComment } from "../old-comment.ts";
import { fromPlainMarkdown } from "../old-text.ts";
import { hasTables, type Query } from "../syntax/sqlite.ts";

/** Says which column of the query below holds each part of a comment. */
const cusdis: Description = {
  system: "cusdis",
  id: ["id"],
  parent: ["parentId"],
  hiddenWith: ["parentId"],
  site: ["project"],
  page: ["url", "slug"],
  slug: ["slug"],
  title: ["title"],
  // SQLite's default timestamp is in UTC and does not say so, so a Z is added.
  date: (field) => field("created_at").replace(/(?<=:\d\d)$/, "Z"),
  name: ["by_nickname"],
  markdown: ["content"],
  readMarkdown: fromPlainMarkdown,
  isByOwner: (field) => String(field("moderatorId") !== ""),
  skip: (field) => (field("deletedAt") ? "deleted" : undefined),
};

/** Reads a Cusdis SQLite database, as Cusdis has no export. Returns undefined for any other database. */
export function readCusdis(file: string, query: Query): OldComment[] | undefined {
  if (!hasTables(query, "comments", "pages")) return undefined;
  const hasProjects = hasTables(query, "projects");
  const project = hasProjects ? "(SELECT title FROM projects WHERE id = p.projectId)" : "''";
  const rows = query(`
    SELECT c.*, p.slug, p.url, p.title, ${project} AS project
    FROM comments c LEFT JOIN pages p ON p.id = c.pageId ORDER BY c.created_at`);
  return readDescribed(file, rows, cusdis);
}
