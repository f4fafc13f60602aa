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

/** These HTML comments enclose a comment section that was added to a page with no placeholder. */
const [ADDED_START, ADDED_END] = ["<!--postbag-->", "<!--/postbag-->"];

/** A built page. Filling it changes no byte outside its placeholders. */
export class Page {
  readonly placeholders: Placeholder[] = [];
  readonly #encoding: "utf8" | "utf16le" | "latin1";
  readonly #original: string;
  #head: Head | undefined;
  /** The page's HTML as its generator made it, without any section that an earlier run of Postbag added. */
  readonly text: string;

  constructor(
    readonly name: string,
    bytes: Buffer,
  ) {
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    this.#encoding = isUtf16 ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
    const text = bytes.toString(this.#encoding);
    this.#original = text;
    const [start, end] = [text.lastIndexOf(ADDED_START), text.lastIndexOf(ADDED_END)];
    const hasAdded = start >= 0 && end > start;
    this.text = hasAdded ? text.slice(0, start) + text.slice(end + ADDED_END.length) : text;
    this.#findPlaceholders();
  }

  /** The page's URL path, without the site's sub-path. */
  get url(): string {
    const address = `/${this.name}`.replace(/\/index\.html?$/, "/");
    return address.split("/").map(encodeURIComponent).join("/");
  }

  get head(): Head {
    return (this.#head ??= headOf(this.text));
  }

  /** The URLs of the page's stylesheets, except Postbag's. */
  get stylesheets(): string[] {
    const tags = this.text.match(/<link\s[^>]*stylesheet[^>]*>/gi) ?? [];
    const urls = tags.map((tag) => attributesIn(tag.slice("<link".length, -1)).get("href") ?? "");
    return urls.filter((url) => !url.includes("/postbag/"));
  }

  get title(): string {
    const title = /<title[^>]*>([^<]*)/i.exec(this.text)?.[1] ?? "";
    return decodeHTMLAttribute(this.inOwnEncoding(title)).trim();
  }

  /** The URL to which the page redirects with `<meta http-equiv="refresh">`, if it does. */
  get redirect(): string | undefined {
    const tag = /<meta\s[^>]*http-equiv=["']?refresh[^>]*>/i.exec(this.text.slice(0, 4000))?.[0];
    const attributes = tag?.slice("<meta".length, -1);
    const content = attributes && attributesIn(this.inOwnEncoding(attributes)).get("content");
    return /^\s*\d\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)/i.exec(content ?? "")?.[1];
  }

  /** Makes a placeholder for a thread where the page has none. */
  addPlaceholder(position: number): void {
    const place = { start: position, end: position };
    this.placeholders.push({ kind: "added", value: "", attributes: new Map(), ...place });
    this.placeholders.sort((a, b) => a.start - b.start);
  }

  /** Returns the page with its placeholders filled, or undefined if unchanged. Skips those given no content. */
  filled(contentOf: (placeholder: Placeholder) => Html | undefined): Buffer | undefined {
    let text = "";
    let position = 0;
    for (const placeholder of this.placeholders) {
      const content = contentOf(placeholder);
      if (!content) continue;
      const [before, after] = placeholder.kind === "added" ? [ADDED_START, ADDED_END] : ["", ""];
      text += this.text.slice(position, placeholder.start) + before + this.#encode(content) + after;
      position = placeholder.end;
    }
    text += this.text.slice(position);
    return text === this.#original ? undefined : Buffer.from(text, this.#encoding);
  }

  /** In a page with an older encoding, writes non-ASCII characters as entities, which are always right. */
  #encode({ text }: Html): string {
    const isLegacy = /<meta[^>]*charset=["']?(?!utf)\w/i.test(this.text.slice(0, 1024));
    if (!isLegacy && this.#encoding !== "latin1") return text;
    return text.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
  }

  /** Re-reads part of a Latin-1 page as UTF-8 if it can, since the page may be UTF-8 with one stray byte. */
  inOwnEncoding(part: string): string {
    if (this.#encoding !== "latin1" || /[\u0100-\uffff]/.test(part)) return part;
    const bytes = Buffer.from(part, "latin1");
    return isUtf8(bytes) ? bytes.toString() : part;
  }

  /** Scans the start tags up to the page's last marker. START_TAG's `lastIndex` is the scan's position. */
  #findPlaceholders(): void {
    const lastMarker = this.text.lastIndexOf(MARKER);
    START_TAG.lastIndex = 0;
    while (START_TAG.lastIndex < lastMarker) {
      const match = START_TAG.exec(this.text);
      if (!match) return;
      const [, , tag = "", attributeText] = match;
      if (!attributeText?.includes(MARKER)) continue;
      const attributes = attributesIn(this.inOwnEncoding(attributeText));
      const [marker, kind] =
        Object.entries(KIND_BY_MARKER).find(([name]) => attributes.has(name)) ?? [];
      if (!marker || !kind) continue;
      const start = START_TAG.lastIndex;
      const end = this.#endOf(tag, start);
      this.placeholders.push({ kind, value: attributes.get(marker) ?? "", attributes, start, end });
      START_TAG.lastIndex = end;
    }
  }

  /** Returns the offset of the end tag for an element whose content begins at `start`, allowing for nesting. */
  #endOf(tag: string, start: number): number {
    const tags = new RegExp(`<(/?)${tag}[\\s>]`, "gi");
    tags.lastIndex = start;
    for (let depth = 1, match; (match = tags.exec(this.text));) {
      depth += match[1] ? -1 : 1;
      if (depth === 0) return match.index;
    }
    throw new Problem(`${this.name}: the <${tag}> with ${MARKER} has no end tag. Add </${tag}>.`);
  }
}

function attributesIn(source: string): Map<string, string> {
  const attributes = new Map<string, string>();
  for (const [, name = "", double, single, bare] of source.matchAll(ATTRIBUTE))
    attributes.set(name.toLowerCase(), decodeHTMLAttribute(double ?? single ?? bare ?? ""));
  return attributes;
}
