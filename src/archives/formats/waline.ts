import { type JsonFormat, listWith } from "../described.ts";
import { listAt, valueAt } from "../fields.ts";

/** Also the bare table, as its database or that of Valine, its forerunner, exports it. */
export const waline: JsonFormat = {
  system: "waline",
  recordsIn(values) {
    // The API wraps what the admin page saves.
    const document = [values[0], valueAt(values[0], "data")].find(
      (one) => valueAt(one, "type") === "waline",
    );
    if (!document) return listWith(values, ["insertedAt", "objectId"], ["nick"], ["url"]);
    return valueAt(document, "data.Comment") ? listAt(document, "data.Comment") : undefined;
  },
  id: ["objectId", "id", "_id"],
  countsIds: true,
  parent: ["pid", "rid"],
  page: ["url"],
  date: ["insertedAt", "createdAt"],
  name: ["nick"],
  website: ["link"],
  markdown: ["comment"],
  pinned: ["sticky"],
};
