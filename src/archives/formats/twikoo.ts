import { type JsonFormat, listWithFields } from "../described.ts";

/** A list is taken for Twikoo's if one of its records has a field from each of these groups. */
const REQUIRED = [["_id", "id"], ["nick", "mailMd5", "master"], ["created"], ["url", "href"]];

/** Says which field of Twikoo's JSON export holds each part of a comment. The first that is filled is used. */
export const twikoo: JsonFormat = {
  system: "twikoo",
  findRecords: (values) => listWithFields(values, REQUIRED),
  id: ["_id", "id"],
  parent: ["pid", "rid"],
  // A reply was hidden whenever its top-level comment, `rid`, was hidden.
  hiddenWith: ["rid"],
  page: ["url", "href"],
  date: ["created"],
  name: ["nick"],
  website: ["link"],
  html: ["comment"],
  isByOwner: ["master"],
  pinned: ["top"],
};
