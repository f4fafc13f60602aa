import * as v from "valibot";
import { jsonWithoutTags } from "../base/json.ts";

/** A record of the private store, exactly as the store has it. A backup is a list of these. */
export const SavedSchema = v.object({ key: v.string(), text: v.string() });
export type Saved = v.InferOutput<typeof SavedSchema>;

/** The most that one request or response of a backup or a restore may hold. Netlify allows 6 MB. */
export const PAGE_BYTES = 4_000_000;

/** Takes records from the start of the list, as many as fit into a page. It takes the first in any case. */
export function firstPage(records: Saved[]): Saved[] {
  let bytes = 0;
  const end = records.findIndex((record) => {
    bytes += Buffer.byteLength(jsonWithoutTags(record)) + 1;
    return bytes > PAGE_BYTES / 2;
  });
  return end < 0 ? records : records.slice(0, Math.max(1, end));
}
