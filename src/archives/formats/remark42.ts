import { isRecord } from "../../base/json.ts";
import { type JsonFormat, listWith } from "../described.ts";

/** The first line of a backup, which is about users and posts. */
const isHeading = (value: unknown): boolean =>
  isRecord(value) && "version" in value && "users" in value && "posts" in value;

export const remark42: JsonFormat = {
  system: "remark42",
  recordsIn(values) {
    const records = isHeading(values[0]) ? values : listWith(values, ["locator"], ["user"]);
    return records?.filter((record) => !isHeading(record));
  },
  id: ["id"],
  parent: ["pid"],
  page: ["locator.url"],
  title: ["title"],
  date: ["time"],
  name: ["user.name"],
  // Some versions escaped `orig` after rendering it, so it is no longer the same Markdown.
  html: ["text"],
  markdown: ["orig"],
  badge: ["user.admin"],
  pinned: ["pin"],
};
