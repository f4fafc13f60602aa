import { isRecord } from "../../base/json.ts";
import { type JsonFormat, listWithFields } from "../described.ts";

/** Whether a value is the first line of a backup, which lists users and posts and is not a comment. */
const isHeader = (value: unknown): boolean =>
  isRecord(value) && "version" in value && "users" in value && "posts" in value;

/** Says how to recognise Remark42's JSON, and which field holds each part of a comment. */
export const remark42: JsonFormat = {
  system: "remark42",
  findRecords(values) {
    const records = isHeader(values[0]) ? values : listWithFields(values, [["locator"], ["user"]]);
    return records?.filter((record) => !isHeader(record));
  },
  id: ["id"],
  parent: ["pid"],
  page: ["locator.url"],
  title: ["title"],
  date: ["time"],
  name: ["user.name"],
  // The HTML is preferred, since some versions altered the Markdown in `orig` by escaping it after rendering.
  html: ["text"],
  markdown: ["orig"],
  isByOwner: ["user.admin"],
  pinned: ["pin"],
};
