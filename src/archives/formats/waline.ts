import { isRecord } from "../../base/json.ts";
import { listWithFields, readDescribed, type JsonFormat } from "../described.ts";
import { fieldsOf, listAt, valueAt } from "../fields.ts";
import type { OldComment } from "../old-comment.ts";
import { fromMarkdownWithEmoji } from "../old-text.ts";
import { hasTables, type Query } from "../syntax/sqlite.ts";

/** A list is taken for Waline's comment table if one of its rows has a field from each of these groups. */
const REQUIRED_FIELDS = [["insertedAt", "objectId"], ["nick"], ["url"]];

/** Says which field holds each part of a comment in Waline, and in its forerunner, Valine. */
export const waline: JsonFormat = {
  system: "waline",
  findRecords: findComments,
  id: ["objectId", "id", "_id"],
  // Ids can count up from 1, so they are not unique across sites.
  hasSequentialIds: true,
  parent: ["pid", "rid"],
  // A reply was hidden whenever its top-level comment, `rid`, was hidden.
  hiddenWith: ["rid"],
  page: ["url"],
  date: ["insertedAt", "createdAt"],
  name: ["nick"],
  website: ["link"],
  markdown: ["comment"],
  readMarkdown: fromMarkdownWithEmoji,
  isByOwner: ["isByAdministrator"],
  pinned: ["sticky"],
};

/** Finds the comments in Waline's export, or in a dump of its comment table. Returns undefined for other JSON. */
function findComments(values: unknown[]): unknown[] | undefined {
  // The admin page saves the export as it is, and the API wraps it in `data`.
  const candidates = [values[0], valueAt(values[0], "data")];
  const document = candidates.find((value) => valueAt(value, "type") === "waline");
  if (!document) return listWithFields(values, REQUIRED_FIELDS);
  if (!valueAt(document, "data.Comment")) return undefined;
  return markAdministrators(listAt(document, "data.Comment"), listAt(document, "data.Users"));
}

/** Reads a Waline SQLite database. Returns undefined for another program's database. */
export function readWalineDatabase(file: string, query: Query): OldComment[] | undefined {
  if (!hasTables(query, "wl_Comment", "wl_Users")) return undefined;
  const comments = query("SELECT * FROM wl_Comment");
  const users = query("SELECT id, type FROM wl_Users");
  return readDescribed(file, markAdministrators(comments, users), waline);
}

function markAdministrators(comments: unknown[], users: unknown[]): unknown[] {
  const administratorIds = users
    .map(fieldsOf)
    .filter((field) => field("type") === "administrator")
    .map((field) => field("objectId", "id", "_id"))
    .filter(Boolean);
  return comments.map((comment) => {
    const isByAdministrator = administratorIds.includes(fieldsOf(comment)("user_id"));
    return isRecord(comment) && { ...comment, isByAdministrator };
  });
}
