import { basename } from "node:path";
import { type Field, type OldComment, type OldThread, parentIn } from "../old-comment.ts";
import { parseOldDate } from "../old-date.ts";
import { fromMarkdown } from "../old-text.ts";

const BODIES = ["message", "body", "comment"];
const PARENTS = ["replying_to_uid", "reply_to", "replyToId", "replying_to"];

export function isStaticmanComment(record: Record<string, unknown>): boolean {
  const has = (...keys: string[]): boolean => keys.some((key) => key in record);
  return has("_id") || (has(...BODIES) && has("id", "name", "author", "date", "email"));
}

export interface CommentFile {
  file: string;
  field: Field;
}

/** One post's folder, with its files in the order of their names. */
export function readStaticman(folder: string, files: CommentFile[]): OldComment[] {
  const pages = files.map(({ field }) => field("_parent")).filter((page) => page.includes("/"));
  const thread: OldThread = {
    label: folder,
    addresses: [...new Set(pages), ...(folder.includes("/") ? [`/${folder}`] : [])],
    slugs: [basename(folder)],
  };
  // Without the folders above, which depend on where the import is started.
  const keyOf = (id: string): string => `staticman ${basename(folder)} ${id}`;
  const idOf = ({ file, field }: CommentFile): string =>
    firstOf(field, ["_id", "id"]).trim() || basename(file);
  const ids = new Set(files.map(idOf));
  const named = ({ field }: CommentFile): string[] =>
    [...PARENTS, "_parent"].flatMap((name) => {
      const value = parentIn(field(name)) ?? "";
      const isReference =
        name === "_parent" ? ids.has(value) : value && (ids.has(value) || !isNull(value));
      return isReference ? value : [];
    });
  const topLevel = files.filter((one) => named(one).length === 0).map(idOf);

  return files.map((one) => {
    const { file, field } = one;
    const position = /^\d+$/.test(field("replying_to")) ? Number(field("replying_to")) : 0;
    const parent =
      named(one).find((id) => ids.has(id) && id !== idOf(one)) ?? topLevel[position - 1];
    const texts = BODIES.map(field).filter((text) => text.trim());
    return {
      thread,
      where: file,
      skip: reasonToSkip(field),
      key: keyOf(idOf(one)),
      parentKey: parent && keyOf(parent),
      time: parseOldDate(firstOf(field, ["date", "timestamp"])),
      name: firstOf(field, ["name", "author"]),
      url: firstOf(field, ["url", "website", "site"]),
      isAuthorReply: firstOf(field, ["isAuthorReply", "is_author"]) === "true",
      body: fromMarkdown(texts.find((text) => !isNull(text)) ?? texts[0] ?? "", pages[0]),
    };
  });
}

function reasonToSkip(field: Field): string | undefined {
  if (/^(true|yes|1)$/i.test(field("spam"))) return "spam";
  return /^(false|no|0)$/i.test(firstOf(field, ["approved", "published"]))
    ? "unapproved"
    : undefined;
}

function firstOf(field: Field, names: string[]): string {
  return names.map(field).find((text) => text.trim()) ?? "";
}

/** YAML is read with every value as text, so that a reader called “null” keeps their name. */
function isNull(text: string): boolean {
  return /^(null|~)$/i.test(text);
}
