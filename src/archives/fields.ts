import { isRecord, textOf } from "../base/json.ts";
import { cached } from "../base/maps.ts";
import { oldDateIn, type OldDate } from "./old-comment.ts";

/** Reads a record: returns the first of the named fields that is not blank. `author.name` is a nested field. */
export type Field = (...names: string[]) => string;

/** The names that home-made comment systems give each field, the commonest first. */
export const ALIASES = {
  text: ["message", "body", "comment", "content", "text", "comment_content"],
  name: [
    ...["name", "author", "author.name", "author_name", "authorName", "username", "user.name"],
    ...["nick", "nickname", "comment_author"],
  ],
  website: [
    ...["website", "site", "author.website", "author.url", "author_url", "authorUrl"],
    ...["author_website", "homepage", "link", "comment_author_url"],
  ],
  date: [
    ...["date", "timestamp", "published", "created", "created_at", "createdAt", "time"],
    ...["published_at", "date_gmt", "comment_date_gmt", "comment_date"],
  ],
  parent: [
    ...["replying_to_uid", "reply_to", "replyToId", "replying_to"],
    ...["parent", "parent_id", "parentId", "in_reply_to"],
  ],
  isByOwner: ["isAuthorReply", "is_author"],
  pinned: ["pinned", "is_pinned", "isPinned"],
};

const splitNames = new Map<string, string[]>();

export function valueAt(record: unknown, name: string): unknown {
  let value = record;
  for (const step of cached(splitNames, name, () => name.split("."))) {
    value = isRecord(value) ? value[step] : undefined;
  }
  return value;
}

/** Returns the array in a record's field, or an empty array if the field holds anything else. */
export function listAt(record: unknown, name: string): unknown[] {
  const value = valueAt(record, name);
  return Array.isArray(value) ? value : [];
}

export function fieldsOf(record: unknown): Field {
  return (...names) => {
    for (const name of names) {
      const text = asText(valueAt(record, name));
      if (text.trim()) return text;
    }
    return "";
  };
}

function asText(value: unknown): string {
  if (typeof value === "boolean") return String(value);
  if (!isRecord(value)) return textOf(value);
  // MongoDB and LeanCloud wrap ids, numbers and dates in objects.
  return asText(value.$oid ?? value.$date ?? value.$numberLong ?? value.$numberDouble ?? value.iso);
}

export function isOn(text: string): boolean {
  return /^(true|yes|1)$/i.test(text);
}

export function isOff(text: string): boolean {
  return /^(false|no|0)$/i.test(text);
}

/** Reads the first date among these fields. It passes over flags, since `published` can be either. */
export function dateIn(field: Field, names: string[]): OldDate {
  const isDate = (text: string): boolean => text !== "" && !isOn(text) && !isOff(text);
  const name = names.find((one) => isDate(field(one))) ?? "";
  const date = oldDateIn(field(name));
  return name.endsWith("_gmt") ? { time: date.time } : date;
}

/** Returns the reason to leave a record out, if any, by the flags and states that most systems share. */
export function reasonByFlags(field: Field): string | undefined {
  const state = field("status", "state").toLowerCase();
  if (isOn(field("spam", "isSpam", "is_spam")) || /^(spam|flagged)$/.test(state)) return "spam";
  const isDeleted = isOn(field("deleted", "delete", "isDeleted", "is_deleted"));
  if (isDeleted || /^(deleted|trash)$/.test(state)) return "deleted";
  const isHeld =
    isOn(field("isPending", "is_pending")) ||
    isOff(field("approved", "isApproved", "comment_approved", "published")) ||
    /^(unapproved|waiting|pending|hold|rejected)$/.test(state);
  return isHeld ? "unapproved" : undefined;
}
