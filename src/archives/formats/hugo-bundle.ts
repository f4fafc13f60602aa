import { basename, dirname, resolve } from "node:path";
import { SECOND } from "../../base/time.ts";
import { ALIASES, type Field } from "../fields.ts";
import { parseOldDate, type OldComment } from "../old-comment.ts";
import { fromMarkdown } from "../old-text.ts";

export function isBundleComment(record: Record<string, unknown>): boolean {
  return "post_id" in record && "timestamp" in record && !("_id" in record);
}

/** Reads one comment's file from `<post>/comments/` in a Hugo page bundle, as PHP scripts for Hugo write it. */
export function readBundleComment(file: string, field: Field): OldComment {
  const bundle = basename(dirname(dirname(resolve(file))));
  const page = field("post_id").trim();
  const text = field("comment", ...ALIASES.text)
    .replace(/&(quot|#0*34|#x22);/g, '"')
    .replace(/&(apos|#0*39|#x27);/g, "'");
  return {
    thread: { label: page || bundle, addresses: [page], slugs: [bundle], isNamedBySlug: true },
    where: file,
    // Approving a comment renames it from .yml2 to .yml.
    key: `bundle ${bundle} ${basename(file).replace(/\.\w+$/, "")}`,
    skip: file.endsWith(".yml2") ? "unapproved" : undefined,
    time: parseTimestamp(field("timestamp").trim()),
    name: field("author", ...ALIASES.name),
    url: field("link", ...ALIASES.website),
    body: fromMarkdown(text, page),
  };
}

/** Parses PHP's `Y-m-d H:i:s.uZ`: six digits of microseconds, then the zone's offset in seconds. */
function parseTimestamp(text: string): number | undefined {
  const [, local, offset] = /^(.*:\d\d\.\d{6})(-?\d{1,5})$/.exec(text) ?? [];
  const time = parseOldDate(local ?? text);
  return time === undefined ? undefined : time - Number(offset ?? 0) * SECOND;
}
