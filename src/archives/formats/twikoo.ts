import { type JsonFormat, listWith } from "../described.ts";

export const twikoo: JsonFormat = {
  system: "twikoo",
  recordsIn: (values) =>
    listWith(values, ["_id", "id"], ["nick", "mailMd5", "master"], ["created"], ["url", "href"]),
  id: ["_id", "id"],
  parent: ["pid", "rid"],
  shownUnder: ["rid"],
  page: ["url", "href"],
  date: ["created"],
  name: ["nick"],
  website: ["link"],
  html: ["comment"],
  badge: ["master"],
  pinned: ["top"],
};
