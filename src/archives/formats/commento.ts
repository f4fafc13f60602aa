import { isRecord } from "../../base/json.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import type { JsonFormat } from "../described.ts";
import { type Field, fieldsOf, listAt } from "../fields.ts";

// Each of these ids is either a word or the nil UUID, which has only zeros and dashes.
const ANONYMOUS_USER_ID = /^(anonymous|[0-]+)$/;
const NO_PARENT_ID = /^(root|[0-]+)$/;

/** Describes the JSON export of Commento (version 1) and of its successor, Comentario (version 1 or 3). */
export const commento: JsonFormat = {
  system: "commento",
  findRecords([document]) {
    if (!isRecord(document) || !("version" in document)) return undefined;
    if (!["comments", "commenters", "pages"].some((list) => list in document)) return undefined;
    const comments = listAt(document, "comments");
    const isCommento = (one: unknown): boolean => fieldsOf(one)("commentHex", "pageId") !== "";
    if (comments.length > 0 && !comments.some(isCommento)) return undefined;
    // Commenters and pages are in lists of their own, so each comment is joined with them.
    const [commenters, pages] = [indexById(document, "commenters"), indexById(document, "pages")];
    return comments.map((comment) => {
      const field = fieldsOf(comment);
      const commenter = commenters.get(field("commenterHex", "userCreated"));
      return isRecord(comment) && { ...comment, commenter, page: pages.get(field("pageId")) };
    });
  },
  id: ["commentHex", "id"],
  parent: (field) => field("parentHex", "parentId").replace(NO_PARENT_ID, ""),
  page: pageOf,
  title: ["page.title"],
  date: ["creationDate", "createdTime"],
  name: (field) =>
    field("authorName", "commenter.name") ||
    (ANONYMOUS_USER_ID.test(field("commenterHex", "userCreated")) ? ANONYMOUS : ""),
  website: ["commenter.link", "commenter.websiteUrl"],
  html: (field) => (field("markdown") ? "" : field("html")),
  markdown: ["markdown"],
  isByOwner: ["commenter.isModerator"],
  pinned: ["isSticky"],
  skip: (field) => (field("markdown") === "[deleted]" ? "deleted" : undefined),
};

function indexById(document: unknown, list: string): Map<string, unknown> {
  return new Map(listAt(document, list).map((one) => [fieldsOf(one)("commenterHex", "id"), one]));
}

/** Returns the URL of a comment's page. The path may be a whole URL already, or may begin with the host. */
function pageOf(field: Field): string {
  const [host, path] = [field("domain", "host"), field("page.path", "path", "url")];
  if (!host || URL.canParse(path)) return path;
  const barePath = path.startsWith(`${host}/`) ? path.slice(host.length) : path;
  return `https://${host.replace(/^\w+:\/\//, "")}/${barePath.replace(/^\//, "")}`;
}
