import { cleanLine, cleanText, isBlank, shorten, truncate } from "../base/text.ts";
import type { Note } from "./submission.ts";
import { asTyped } from "./typed-probe.ts";

export const LIMITS = { comment: 20_000, name: 100, url: 500, requestBytes: 256 * 1024 };

/** The parts of a comment that get published, and that a moderator can edit. */
export interface Editable {
  name: string;
  url?: string;
  markdown: string;
}

/** The reader's form, cleaned. */
export interface Fields extends Editable {
  path: string;
  parent?: string;
  email?: string;
  notify: boolean;
  /** The end of a comment that ran past the limit. */
  overflow?: string;
  /** Notes that tell the moderator what cleaning dropped or cut. */
  notes: Note[];
}

export const ANONYMOUS = "Anonymous";
/** The name shown on the replies of a moderator who has not set a name. */
export const AUTHOR = "Author";

/** Cleans a reader's form. It refuses none: the reader has been thanked already, so it keeps whatever it can. */
export function cleanFields(arrived: Record<string, unknown>): Fields {
  // Undoes any HTML escaping by the host's form service. The result is undefined if that is impossible.
  const typedForm = asTyped(arrived);
  const form = typedForm ?? arrived;
  const notes: Note[] = typedForm ? [] : [{ kind: "markupChanged" }];
  const field = (name: string): string => {
    const value = form[name] ?? "";
    if (typeof value === "string") return value;
    if (typeof value === "number" || typeof value === "boolean") return String(value);
    notes.push({ kind: "notText", detail: name });
    return "";
  };
  const optional = (name: string, label: string, clean: typeof cleanUrl): string | undefined => {
    const typed = cleanLine(field(name));
    const value = clean(typed);
    // An email address is not quoted, because notes are kept after the address has been erased.
    const quoted = name === "email" ? "" : ` “${shorten(typed, 200)}”`;
    if (typed && !value) notes.push({ kind: "notValid", detail: label + quoted });
    return value;
  };

  const name = cleanLine(field("name"));
  if (tooLong(name, "name")) notes.push({ kind: "nameCut" });
  const text = cleanText(field("comment"));
  const markdown = truncate(text, LIMITS.comment);
  const overflow = truncate(text.slice(markdown.length), LIMITS.requestBytes) || undefined;
  if (overflow) notes.push({ kind: "commentCut" });
  if (markdown.length + (overflow?.length ?? 0) < text.length) notes.push({ kind: "restCut" });
  if (isBlank(markdown)) notes.push({ kind: "noText" });

  return {
    path: shorten(printablePath(field("path")), 500),
    name: isBlank(name) ? ANONYMOUS : truncate(name, LIMITS.name),
    url: optional("url", "website", cleanUrl),
    email: optional("email", "email address", cleanEmail),
    parent: optional("parent", "reply reference", cleanParentId),
    notify: !/^(|0|false|off|no)$/i.test(field("notify")),
    markdown,
    overflow,
    notes,
  };
}

export function tooLong(text: string, field: "name" | "comment"): boolean {
  return truncate(text, LIMITS[field]) !== text;
}

const cleanParentId = (id: string): string | undefined => (id && id.length <= 100 ? id : undefined);

/** Puts a post's path on one line. Runs of spaces stay, since a file's name can have them. */
function printablePath(path: string): string {
  return cleanText(path).replaceAll("\n", " ").trim().normalize();
}

/** Returns a typed website as an http(s) URL, or undefined if it has credentials or no valid domain name. */
export function cleanUrl(typed: string): string | undefined {
  if (!typed || typed.length > LIMITS.url || /\s/.test(typed)) return undefined;
  const withScheme = /^https?:\/\//i.test(typed) ? typed : `https://${typed.replace(/^\/\//, "")}`;
  const url = URL.parse(withScheme);
  if (!url || url.username || url.password) return undefined;
  return /^([\w-]+\.)+[a-z][a-z\d-]+\.?$/.test(url.hostname) ? url.href : undefined;
}

/** Accepts only a plain email address. A comma, a quote or a bracket could make a mail header name two. */
export function cleanEmail(typed: string): string | undefined {
  const plain = /^[^\s@,;:<>()[\]"\\]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)+$/u;
  return typed.length <= 254 && plain.test(typed) ? typed : undefined;
}
