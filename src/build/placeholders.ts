import { decodeHTMLAttribute } from "entities/decode";
import { isUtf8 } from "node:buffer";
import type { Html } from "../base/html.ts";
import { Problem } from "../base/problem.ts";
import { headOf, type Head } from "./page-head.ts";

export const MARKER = "data-postbag";
const KIND_BY_MARKER = {
  [MARKER]: "thread",
  [`${MARKER}-count`]: "count",
  [`${MARKER}-recent`]: "recent",
} as const;

/** An element of a built page whose content Postbag writes. `start` and `end` are that content's offsets. */
export interface Placeholder {
  /** "added" is a comment section at a place that Postbag chose, in a page that marks none. */
  kind: (typeof KIND_BY_MARKER)[keyof typeof KIND_BY_MARKER] | "added";
  /** The value of the attribute that marks it. */
  value: string;
  attributes: Map<string, string>;
  start: number;
  end: number;
}

// A full parser would take longer than all the rest of `postbag bake`. START_TAG captures a start tag's name
// and attributes, and steps over comments and elements such as `<script>`, in which a tag is only text.
const ATTRIBUTES = String.raw`[^>=]*(?:=\s*(?:"[^"]*"|'[^']*'|(?!["'\s]))[^>=]*)*`;
const START_TAG = new RegExp(
  String.raw`<!--.*?-->|<(script|style|textarea|title)\b.*?</\1|<([a-z][\w-]*)(\s${ATTRIBUTES})>`,
  "gis",
);
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;
const REFRESH = /<meta(\s[^<>]*http-equiv=["']?refresh[^>]*)>/i;
const CANONICAL = /<link(\s[^<>]*\brel=["']?canonical[^>]*)>/i;
const OLDER_CHARSET = /<meta[^>]*charset=["']?(?!utf)\w/i;

/** These HTML comments enclose a comment section that was added to a page with no placeholder. */
const [ADDED_START, ADDED_END] = ["<!--postbag-->", "<!--/postbag-->"];

/**
 * A built page. Filling it changes no byte outside its placeholders. It keeps only facts, and reads its text
 * again when that is needed, so that a site of any size fits in memory.
 */
export class Page {
  readonly placeholders: Placeholder[];
  readonly head: Head;
  readonly title: string;
  /** The URL to which the page redirects with `<meta http-equiv="refresh">`, if it does. */
  readonly redirect: string | undefined;
  /** The page's `<link rel="canonical">`. */
  readonly canonical: string | undefined;
  readonly #encoding: "utf8" | "utf16le" | "latin1";
  readonly #hasAddedSection: boolean;

  constructor(
    readonly name: string,
    private readonly readBytes: () => Buffer,
  ) {
    const bytes = readBytes();
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    this.#encoding = isUtf16 ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
    const original = bytes.toString(this.#encoding);
    const text = withoutAddedSection(original);
    this.#hasAddedSection = text.length < original.length;
    // A part of a string keeps the whole in memory, unless it is copied.
    const facts = structuredClone({
      placeholders: this.#placeholdersIn(text),
      head: headOf(text),
      title: this.inOwnEncoding(/<title[^>]*>([^<]*)/i.exec(text)?.[1] ?? ""),
      refresh: this.#attributesOf(REFRESH, text.slice(0, 4000)).get("content"),
      canonical: this.#attributesOf(CANONICAL, text).get("href"),
    });
    this.placeholders = facts.placeholders;
    this.head = facts.head;
    this.title = decodeHTMLAttribute(facts.title).trim();
    this.redirect = /^\s*\d\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)/i.exec(facts.refresh ?? "")?.[1];
    this.canonical = facts.canonical;
  }

  /** Reads the page's HTML as its generator made it, without any section that an earlier run of Postbag added. */
  readText(): string {
    return withoutAddedSection(this.readBytes().toString(this.#encoding));
  }

  /** The URL path of the page's file, without the site's sub-path. */
  get url(): string {
    const address = `/${this.name}`.replace(/\/index\.html?$/, "/");
    return address.split("/").map(encodeURIComponent).join("/");
  }

  /** The URLs of the page's stylesheets, except Postbag's. */
  get stylesheets(): string[] {
    const tags = this.readText().match(/<link\s[^>]*stylesheet[^>]*>/gi) ?? [];
    const urls = tags.map((tag) => attributesIn(tag.slice("<link".length, -1)).get("href") ?? "");
    return urls.filter((url) => !url.includes("/postbag/"));
  }

  /** Makes a placeholder for a thread where the page has none. */
  addPlaceholder(position: number): void {
    const place = { start: position, end: position };
    this.placeholders.push({ kind: "added", value: "", attributes: new Map(), ...place });
    this.placeholders.sort((a, b) => a.start - b.start);
  }

  /** Returns the page with its placeholders filled, or undefined if unchanged. Skips those given no content. */
  filled(contentOf: (placeholder: Placeholder) => Html | undefined): Buffer | undefined {
    if (this.placeholders.length === 0 && !this.#hasAddedSection) return undefined;
    const original = this.readBytes().toString(this.#encoding);
    const page = withoutAddedSection(original);
    const isLegacy = this.#encoding === "latin1" || OLDER_CHARSET.test(page.slice(0, 1024));
    let text = "";
    let position = 0;
    for (const placeholder of this.placeholders) {
      const content = contentOf(placeholder);
      if (!content) continue;
      const [before, after] = placeholder.kind === "added" ? [ADDED_START, ADDED_END] : ["", ""];
      const encoded = isLegacy ? asAscii(content.text) : content.text;
      text += page.slice(position, placeholder.start) + before + encoded + after;
      position = placeholder.end;
    }
    text += page.slice(position);
    return text === original ? undefined : Buffer.from(text, this.#encoding);
  }

  /** Re-reads part of a Latin-1 page as UTF-8 if it can, since the page may be UTF-8 with one stray byte. */
  inOwnEncoding(part: string): string {
    if (this.#encoding !== "latin1" || /[\u0100-\uffff]/.test(part)) return part;
    const bytes = Buffer.from(part, "latin1");
    return isUtf8(bytes) ? bytes.toString() : part;
  }

  #attributesOf(tag: RegExp, text: string): Map<string, string> {
    return attributesIn(this.inOwnEncoding(tag.exec(text)?.[1] ?? ""));
  }

  /** Scans the start tags up to the page's last marker. START_TAG's `lastIndex` is the scan's position. */
  #placeholdersIn(text: string): Placeholder[] {
    const placeholders: Placeholder[] = [];
    const lastMarker = text.lastIndexOf(MARKER);
    START_TAG.lastIndex = 0;
    while (START_TAG.lastIndex < lastMarker) {
      const match = START_TAG.exec(text);
      if (!match) break;
      const [, , tag = "", attributeText] = match;
      if (!attributeText?.includes(MARKER)) continue;
      const attributes = attributesIn(this.inOwnEncoding(attributeText));
      const [marker, kind] =
        Object.entries(KIND_BY_MARKER).find(([name]) => attributes.has(name)) ?? [];
      if (!marker || !kind) continue;
      const start = START_TAG.lastIndex;
      const end = this.#endOf(text, tag, start);
      placeholders.push({ kind, value: attributes.get(marker) ?? "", attributes, start, end });
      START_TAG.lastIndex = end;
    }
    return placeholders;
  }

  /** Returns the offset of the end tag for an element whose content begins at `start`, allowing for nesting. */
  #endOf(text: string, tag: string, start: number): number {
    const tags = new RegExp(`<(/?)${tag}[\\s>]`, "gi");
    tags.lastIndex = start;
    for (let depth = 1, match; (match = tags.exec(text));) {
      depth += match[1] ? -1 : 1;
      if (depth === 0) return match.index;
    }
    throw new Problem(`${this.name}: the <${tag}> with ${MARKER} has no end tag. Add </${tag}>.`);
  }
}

function withoutAddedSection(text: string): string {
  const start = text.includes(ADDED_END) ? text.lastIndexOf(ADDED_START) : -1;
  const end = start < 0 ? -1 : text.lastIndexOf(ADDED_END);
  return end > start ? text.slice(0, start) + text.slice(end + ADDED_END.length) : text;
}

/** Writes non-ASCII characters as entities, which are right in any encoding. */
function asAscii(html: string): string {
  return html.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
}

function attributesIn(source: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = "", double, single, bare] of source.matchAll(ATTRIBUTE))
    attributes.set(name.toLowerCase(), decodeHTMLAttribute(double ?? single ?? bare ?? ""));
  return attributes;
}
