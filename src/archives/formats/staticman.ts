import { basename } from "node:path";
import { ALIASES, dateIn, isOn, reasonByFlags, type Field } from "../fields.ts";
import { nonZeroId, type OldComment, type OldThread } from "../old-comment.ts";
import { fromMarkdown } from "../old-text.ts";

export function isStaticmanComment(record: Record<string, unknown>): boolean {
  const has = (...keys: string[]): boolean => keys.some((key) => key in record);
  if (has("message", "body", "comment")) return has("_id", "id", "email", "date", ...ALIASES.name);
  // Other data has a text and a date too, so a record with rarer field names must match more of them.
  const hasNameAndDate = has(...ALIASES.name) && has(...ALIASES.date);
  return has("_id") || (hasNameAndDate && has(...ALIASES.text, "email"));
}

/** `field` returns the first of the named fields that is not empty. */
export interface CommentFile {
  file: string;
  field: Field;
}

/** Reads a post's folder of Staticman, Welcomments or the like: a file for each comment, sorted by name. */
export function readStaticman(folder: string, files: CommentFile[]): OldComment[] {
  const pageUrls = files.map(({ field }) => field("_parent")).filter((url) => url.includes("/"));
  const thread: OldThread = {
    label: folder,
    addresses: [...new Set(pageUrls), ...(folder.includes("/") ? [`/${folder}`] : [])],
    slugs: [basename(folder)],
    isNamedBySlug: true,
  };
  // A comment's key leaves out the folders above, which depend on where the import is started.
  const keyOf = (id: string): string => `staticman ${basename(folder)} ${id}`;
  const ids = new Set(files.map(idOf));
  const topLevelIds = files.filter((comment) => parentIdsIn(comment, ids).length === 0).map(idOf);

  return files.map((comment) => {
    const { file, field } = comment;
    const parentIds = parentIdsIn(comment, ids).filter((id) => id !== idOf(comment));
    // A number in `replying_to` can be the parent's position among the top-level comments, from 1.
    const position = /^\d+$/.exec(field("replying_to"))?.[0];
    const atPosition = position ? topLevelIds[Number(position) - 1] : undefined;
    // A known id is surest, then a position. An unknown id is kept, since that parent may be imported later.
    const parent = parentIds.find((id) => ids.has(id)) ?? atPosition ?? parentIds[0];
    const texts = ALIASES.text.map((name) => field(name)).filter((text) => text.trim());
    return {
      thread,
      where: file,
      skip: reasonByFlags(field),
      key: keyOf(idOf(comment)),
      parentKey: parent && keyOf(parent),
      ...dateIn(field, ALIASES.date),
      name: field(...ALIASES.name),
      url: field("url", ...ALIASES.website),
      isAuthorReply: isOn(field(...ALIASES.isByOwner)) || field("author.role") === "owner",
      isPinned: isOn(field(...ALIASES.pinned)),
      body: fromMarkdown(texts.find((text) => !isNull(text)) ?? texts[0] ?? "", pageUrls[0]),
    };
  });
}

const idOf = ({ file, field }: CommentFile): string => field("_id", "id").trim() || basename(file);

/** Lists the values that may be the id of a comment's parent. `knownIds` are those of the post's comments. */
function parentIdsIn({ field }: CommentFile, knownIds: Set<string>): string[] {
  return [...ALIASES.parent, "_parent"].flatMap((fieldName) => {
    const id = nonZeroId(field(fieldName)) ?? "";
    if (knownIds.has(id)) return [id];
    // These two fields often hold the post's id or URL instead, so an unknown value there is no parent.
    const mayNameThePost = fieldName === "parent" || fieldName === "_parent";
    return mayNameThePost || id === "" || isNull(id) ? [] : [id];
  });
}

/** Whether text spells YAML's null. All values are parsed as text, so that “null” can be a reader's name. */
function isNull(text: string): boolean {
  return /^(null|~)$/i.test(text);
}
