import * as v from "valibot";
import { isRecord } from "../../base/json.ts";
import { sanitise } from "../../comments/html/sanitise.ts";
import { type Entry, threadOf } from "../../comments/thread.ts";
import type { OldComment, OldThread } from "../old-comment.ts";

/** In Postbag's export to WordPress's format, WXR: the generator's name, and the keys of its metadata. */
export const WXR_GENERATOR = "Postbag";
export const WXR_PATH = "postbag_path";
export const WXR_ENTRY = "postbag_entry";

const ExportSchema = v.object({
  postbag: v.literal(1, "it was written by a later version of Postbag"),
  threads: v.array(
    v.object({
      path: v.string(),
      title: v.optional(v.string()),
      url: v.optional(v.string()),
      comments: v.array(v.unknown()),
    }),
  ),
});
export type PostbagExport = v.InferOutput<typeof ExportSchema>;

export function isOwnExport(document: unknown): boolean {
  return isRecord(document) && typeof document.postbag === "number";
}

/** Reads the JSON that `postbag export` writes. */
export function readOwnExport(file: string, document: unknown): OldComment[] {
  const { threads } = v.parse(ExportSchema, document);
  return threads.flatMap(({ path, title, url = "", comments }) =>
    ownComments(file, { label: path, path, title, addresses: [url], slugs: [] }, comments),
  );
}

export function ownComments(file: string, thread: OldThread, comments: unknown[]): OldComment[] {
  return Array.from(threadOf({ comments }).entries, ([key, entry]) => {
    // An older entry, which has no id, may hold any HTML. It is kept as it is, and is sanitised when shown.
    const mustBeSafe = "id" in entry && typeof entry.comment === "string";
    const safe = mustBeSafe ? { ...entry, comment: sanitise(String(entry.comment)) } : entry;
    return { thread, key, where: file, entry: withoutPrivateKeys(safe) };
  });
}

const PRIVATE_KEY = /e-?mail|avatar|hash|md5|agent|(^|[_-])ip($|[_-]|addr)/i;

/** Removes personal data that other systems may have left in a thread file, so that it travels no further. */
export function withoutPrivateKeys(entry: Entry): Entry {
  return Object.fromEntries(Object.entries(entry).filter(([key]) => !PRIVATE_KEY.test(key)));
}
