import { ANONYMOUS } from "../../comments/form-fields.ts";
import { type Description, readDescribed } from "../described.ts";
import type { OldComment } from "../old-comment.ts";
import { hasTables, type Query } from "../syntax/sqlite.ts";

/** Says which column of the query below holds each part of a comment. */
const isso: Description = {
  system: "isso",
  id: ["id"],
  hasSequentialIds: true,
  parent: ["parent"],
  page: ["uri"],
  title: ["title"],
  date: ["created"],
  name: (field) => field("author") || ANONYMOUS,
  website: ["website"],
  markdown: ["text"],
  skip(field) {
    // Isso's modes are 1 for published, 2 for waiting and 4 for deleted.
    if (field("mode") === "4") return "deleted";
    return field("mode") === "1" ? undefined : "unapproved";
  },
};

/** Reads an Isso SQLite database of any version. Returns undefined for another program's database. */
export function readIsso(file: string, query: Query): OldComment[] | undefined {
  if (!hasTables(query, "comments", "threads")) return undefined;
  const rows = query(`
    SELECT c.id, c.parent, c.created, c.mode, c.website, t.uri, t.title,
      CAST(c.text AS TEXT) AS text, CAST(c.author AS TEXT) AS author
    FROM comments c LEFT JOIN threads t ON t.id = c.tid ORDER BY c.id`);
  return readDescribed(file, rows, isso);
}
