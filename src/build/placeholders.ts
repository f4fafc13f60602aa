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

/** An element of a built page whose content is Postbag's to write. */
export interface Placeholder {
  kind: (typeof KIND_BY_MARKER)[keyof typeof KIND_BY_MARKER] | "added";
  /** The value of the attribute that marks it. */
  value: string;
  attributes: Map<string, string>;
  start: number;
  end: number;
}

// A full parser would take longer than all the rest of baking. This finds start tags, and steps
// over the places where a tag is only text.
const ATTRIBUTES = String.raw`[^>=]*(?:=\s*(?:"[^"]*"|'[^']*'|(?!["'\s]))[^>=]*)*`;
const START_TAG = new RegExp(
  String.raw`<!--.*?-->|<(script|style|textarea|title)\b.*?</\1|<([a-z][\w-]*)(\s${ATTRIBUTES})>`,
  "gis",
);
const ATTRIBUTE = /([^\s=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*)))?/g;

/** Around a section that was added to a page with no placeholder. */
const [ADDED_START, ADDED_END] = ["<!--postbag-->", "<!--/postbag-->"];

/** A built page. Filling it changes no byte outside its placeholders. */
export class Page {
  readonly placeholders: Placeholder[] = [];
  readonly #encoding: "utf8" | "utf16le" | "latin1";
  readonly #asRead: string;
  #head: Head | undefined;
  /** As its generator made it, so without a section that an earlier bake added. */
  readonly text: string;

  constructor(
    readonly name: string,
    bytes: Buffer,
  ) {
    const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
    this.#encoding = isUtf16 ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
    const text = (this.#asRead = bytes.toString(this.#encoding));
    const [start, end] = [text.lastIndexOf(ADDED_START), text.lastIndexOf(ADDED_END)];
    const hasAdded = start >= 0 && end > start;
    this.text = hasAdded ? text.slice(0, start) + text.slice(end + ADDED_END.length) : text;
    this.#scan();
  }

  /** From the top of the output. */
  get url(): string {
    const address = `/${this.name}`.replace(/\/index\.html?$/, "/");
    return address.split("/").map(encodeURIComponent).join("/");
  }

  get head(): Head {
    return (this.#head ??= headOf(this.text));
  }

  /** The addresses of the site's own, without Postbag's. */
  get stylesheets(): string[] {
    const tags = this.text.match(/<link\s[^>]*stylesheet[^>]*>/gi) ?? [];
    return tags
      .map((tag) => attributesIn(tag.slice(5, -1)).get("href") ?? "")
      .filter((link) => !link.includes("/postbag/"));
  }

  get title(): string {
    const title = /<title[^>]*>([^<]*)/i.exec(this.text)?.[1] ?? "";
    return decodeHTMLAttribute(this.inOwnEncoding(title)).trim();
  }

  /** Where it sends the browser on to, if that is all that it does. */
  get redirect(): string | undefined {
    const tag = /<meta\s[^>]*http-equiv=["']?refresh[^>]*>/i.exec(this.text.slice(0, 4000))?.[0];
    const content = tag && attributesIn(this.inOwnEncoding(tag.slice(5, -1))).get("content");
    return /^\s*\d\s*[;,]\s*(?:url\s*=\s*)?['"]?([^'"]+)/i.exec(content ?? "")?.[1];
  }

  /** Makes a placeholder for a thread where the page has none. */
  addPlaceholder(position: number): void {
    const place = { start: position, end: position };
    this.placeholders.push({ kind: "added", value: "", attributes: new Map(), ...place });
    this.placeholders.sort((a, b) => a.start - b.start);
  }

  /** Gives nothing if the page is already so. A placeholder with no content given stays as it is. */
  filled(contentOf: (placeholder: Placeholder) => Html | undefined): Buffer | undefined {
    let text = "";
    let position = 0;
    for (const placeholder of this.placeholders) {
      const content = contentOf(placeholder);
      if (!content) continue;
      const [before, after] = placeholder.kind === "added" ? [ADDED_START, ADDED_END] : ["", ""];
      text += this.text.slice(position, placeholder.start) + before + this.#spell(content) + after;
      position = placeholder.end;
    }
    text += this.text.slice(position);
    return text === this.#asRead ? undefined : Buffer.from(text, this.#encoding);
  }

  /** In a page with an older encoding, entities are the one spelling that is always right. */
  #spell({ text }: Html): string {
    const isLegacy = /<meta[^>]*charset=["']?(?!utf)\w/i.test(this.text.slice(0, 1024));
    if (!isLegacy && this.#encoding !== "latin1") return text;
    return text.replace(/\P{ASCII}/gu, (character) => `&#${character.codePointAt(0) ?? 0};`);
  }

  /** One stray byte makes a UTF-8 page pass for Latin-1, so each part is judged by itself. */
  inOwnEncoding(part: string): string {
    if (this.#encoding !== "latin1" || /[\u0100-\uffff]/.test(part)) return part;
    const bytes = Buffer.from(part, "latin1");
    return isUtf8(bytes) ? bytes.toString() : part;
  }

  #scan(): void {
    const text = this.text;
    const last = text.lastIndexOf(MARKER);
    START_TAG.lastIndex = 0;
    while (START_TAG.lastIndex < last) {
      const match = START_TAG.exec(text);
      if (!match) return;
      const [, , tag = "", source] = match;
      if (!source?.includes(MARKER)) continue;
      const attributes = attributesIn(this.inOwnEncoding(source));
      const [marker, kind] =
        Object.entries(KIND_BY_MARKER).find(([name]) => attributes.has(name)) ?? [];
      if (!marker || !kind) continue;
      const start = START_TAG.lastIndex;
      const end = this.#endOf(tag, start);
      this.placeholders.push({ kind, value: attributes.get(marker) ?? "", attributes, start, end });
      START_TAG.lastIndex = end;
    }
  }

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
  return new Map(
    Array.from(source.matchAll(ATTRIBUTE), ([, name = "", double, single, bare]) => [
      name.toLowerCase(),
      decodeHTMLAttribute(double ?? single ?? bare ?? ""),
    ]),
  );
}
