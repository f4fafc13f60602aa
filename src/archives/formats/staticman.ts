import { basename } from "node:path";
import { dateIn, isOn, reasonByFlags, USUAL, type Field } from "../fields.ts";
import { parentIn, type OldComment, type OldThread } from "../old-comment.ts";
import { fromMarkdown } from "../old-text.ts";

export function isStaticmanComment(record: Record<string, unknown>): boolean {
  const has = (...keys: string[]): boolean => keys.some((key) => key in record);
  if (has("message", "body", "comment")) return has("_id", "id", "email", "date", ...USUAL.name);
  // Other data has a text and a date too, so the rarer names need more to go by.
  return has("_id") || (has(...USUAL.name) && has(...USUAL.date) && has(...USUAL.text, "email"));
}

export interface CommentFile {
  file: string;
  field: Field;
}

/** One post's folder of Staticman, Welcomments or the like, with its files in the order of their names. */
export function readStaticman(folder: string, files: CommentFile[]): OldComment[] {
  const pages = files.map(({ field }) => field("_parent")).filter((page) => page.includes("/"));
  const thread: OldThread = {
    label: folder,
    addresses: [...new Set(pages), ...(folder.includes("/") ? [`/${folder}`] : [])],
    slugs: [basename(folder)],
    isNamedBySlug: true,
  };
  // Without the folders above, which depend on where the import is started.
  const keyOf = (id: string): string => `staticman ${basename(folder)} ${id}`;
  const idOf = ({ file, field }: CommentFile): string =>
    field("_id", "id").trim() || basename(file);
  const ids = new Set(files.map(idOf));
  const named = ({ field }: CommentFile): string[] =>
    [...USUAL.parent, "_parent"].flatMap((name) => {
      const value = parentIn(field(name)) ?? "";
      const isReference = /^_?parent$/.test(name)
        ? ids.has(value)
        : value && (ids.has(value) || !isNull(value));
      return isReference ? value : [];
    });
  const topLevel = files.filter((one) => named(one).length === 0).map(idOf);

  return files.map((one) => {
    const { file, field } = one;
    const position = /^\d+$/.test(field("replying_to")) ? Number(field("replying_to")) : 0;
    const others = named(one).filter((id) => id !== idOf(one));
    const parent = others.find((id) => ids.has(id)) ?? topLevel[position - 1] ?? others[0];
    const texts = USUAL.text.map((name) => field(name)).filter((text) => text.trim());
    return {
      thread,
      where: file,
      skip: reasonByFlags(field),
      key: keyOf(idOf(one)),
      parentKey: parent && keyOf(parent),
      ...dateIn(field, USUAL.date),
      name: field(...USUAL.name),
      url: field("url", ...USUAL.website),
      isAuthorReply: isOn(field(...USUAL.badge)) || field("author.role") === "owner",
      isPinned: isOn(field(...USUAL.pinned)),
      body: fromMarkdown(texts.find((text) => !isNull(text)) ?? texts[0] ?? "", pages[0]),
    };
  });
}

/** YAML is read with every value as text, so that a reader called “null” keeps their name. */
function isNull(text: string): boolean {
  return /^(null|~)$/i.test(text);
}
