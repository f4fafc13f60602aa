import { nameToEmoji } from "gemoji";

/** Twikoo, Waline, Valine, Artalk and WordPress store an emoticon as an <img> with one of these attributes. */
const EMOTICON =
  /\s(?:class=["']?[^"'>]*\b(?:tk-owo-emotion|wl-emoji|v?emoji|wp-smiley)\b|atk-emoticon=)/i;

/** Replaces each emoticon's image with its name, and adds a space between that and any word that it touches. */
export function withEmoticonsNamed(html: string): string {
  return html.replace(/<img\b[^<>]*>/gi, (picture, at: number) => {
    if (!EMOTICON.test(picture)) return picture;
    const before = html.slice(Math.max(0, at - 8), at);
    const after = html.slice(at + picture.length, at + picture.length + 8);
    const lead = /(^|\s|<(p|li|br ?\/?)>)$/i.test(before) ? "" : " ";
    const trail = /^($|\s|<(\/p|\/li|br|img)\b)/i.test(after) ? "" : " ";
    return lead + nameOf(picture) + trail;
  });
}

function nameOf(picture: string): string {
  const attribute = (name: string): string | undefined => {
    const match = new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)')`, "i").exec(picture);
    return (match?.[1] ?? match?.[2])?.trim() || undefined;
  };
  const fileName = /([^/]*?)(\.\w+)?$/.exec(attribute("src")?.replace(/[?#].*/, "") ?? "")?.[1];
  const label = attribute("atk-emoticon") ?? attribute("alt") ?? fileName ?? "";
  const name = label.replace(/^:(.+):$|^\[(.+)\]$/, "$1$2");
  // A word goes in brackets. An emoji, or a face such as :-), needs none.
  return /[\p{L}\d]{2}|^[\p{L}\d]$|^$/u.test(name) ? `[${name || "emoticon"}]` : name;
}

const NOT_PROSE = [
  "^ {0,3}(```+|~~~+)[^]*?(?:^ {0,3}\\1|$(?![^]))", // a fence, closed or not
  "(?<=\\n\\n)(?:(?: {4}|\\t).*\\n?)+", // indented code
  "(`+).*?\\2|<code\\b[^]*?</code>",
  "<[^<>]*>|\\bhttps?://\\S+",
];
/** Matches text to pass over, or else captures shortcodes such as :smile:, but no part of a time or a::b::c. */
const SHORTCODES = new RegExp(
  `${NOT_PROSE.join("|")}|(?<![a-z\\d:])((?::[\\w+-]+:)+)(?![a-z\\d:])`,
  "gim",
);

/** Replaces shortcodes such as :smile: in Markdown with emoji, for the systems that showed them so. */
export function withEmoji(markdown: string): string {
  return markdown.replace(SHORTCODES, (all, _fence, _ticks, codes: string | undefined) => {
    return codes?.replace(/:([^:]+):/g, emojiOf) ?? all;
  });
}

function emojiOf(code: string, name: string): string {
  return (Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined) ?? code;
}
