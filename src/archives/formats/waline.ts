import { isRecord } from "../../base/json.ts";
import { listWith, readDescribed, type JsonFormat } from "../described.ts";
import { fieldsOf, listAt, valueAt } from "../fields.ts";
import type { OldComment } from "../old-comment.ts";
import { fromMarkdownWithEmoji } from "../old-text.ts";
import { hasTables, type Query } from "../syntax/sqlite.ts";

/** Also the bare table, as its database or that of Valine, its forerunner, exports it. */
export const waline: JsonFormat = {
  system: "waline",
  recordsIn(values) {
    // The API wraps what the admin page saves.
    const document = [values[0], valueAt(values[0], "data")].find(
      (one) => valueAt(one, "type") === "waline",
    );
    if (!document) return listWith(values, ["insertedAt", "objectId"], ["nick"], ["url"]);
    return valueAt(document, "data.Comment")
      ? withBadges(listAt(document, "data.Comment"), listAt(document, "data.Users"))
      : undefined;
  },
  id: ["objectId", "id", "_id"],
  countsIds: true,
  parent: ["pid", "rid"],
  shownUnder: ["rid"],
  page: ["url"],
  date: ["insertedAt", "createdAt"],
  name: ["nick"],
  website: ["link"],
  markdown: ["comment"],
  readMarkdown: fromMarkdownWithEmoji,
  badge: ["isByAdministrator"],
  pinned: ["sticky"],
};

/** Nothing, for another program's database. */
export function readWalineDatabase(file: string, query: Query): OldComment[] | undefined {
  if (!hasTables(query, "wl_Comment", "wl_Users")) return undefined;
  const comments = query("SELECT * FROM wl_Comment");
  const users = query("SELECT id, type FROM wl_Users");
  return readDescribed(file, withBadges(comments, users), waline);
}

function withBadges(comments: unknown[], users: unknown[]): unknown[] {
  const administrators = users
    .map(fieldsOf)
    .filter((field) => field("type") === "administrator")
    .map((field) => field("objectId", "id", "_id"))
    .filter(Boolean);
  return comments.map((comment) => {
    const isByAdministrator = administrators.includes(fieldsOf(comment)("user_id"));
    return isRecord(comment) && { ...comment, isByAdministrator };
  });
}
