import { nameToEmoji } from "gemoji";

/** Twikoo, Waline, Valine, Artalk and WordPress store an emoticon as an <img> with one of these attributes. */
const EMOTICON =
  /\s(?:class=["']?[^"'>]*\b(?:tk-owo-emotion|wl-emoji|v?emoji|wp-smiley)\b|atk-emoticon=)/i;

/** Replaces each emoticon's image in an imported comment with its name, spaced from any word it touches. */
export function withEmoticonsNamed(html: string): string {
  return html.replace(/<img\b[^<>]*>/gi, (imgTag, offset: number) => {
    if (!EMOTICON.test(imgTag)) return imgTag;
    // Eight characters on each side are enough to show a space, or a tag that separates as a space does.
    const before = html.slice(Math.max(0, offset - 8), offset);
    const after = html.slice(offset + imgTag.length, offset + imgTag.length + 8);
    const spaceBefore = /(^|\s|<(p|li|br ?\/?)>)$/i.test(before) ? "" : " ";
    const spaceAfter = /^($|\s|<(\/p|\/li|br|img)\b)/i.test(after) ? "" : " ";
    return spaceBefore + nameOf(imgTag) + spaceAfter;
  });
}

/** Returns `[smile]` for an image labelled `smile`, `:smile:` or `[smile]`, or else loaded from smile.png. */
function nameOf(imgTag: string): string {
  const attribute = (name: string): string | undefined => {
    const match = new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)')`, "i").exec(imgTag);
    return (match?.[1] ?? match?.[2])?.trim() || undefined;
  };
  const fileName = /([^/]*?)(\.\w+)?$/.exec(attribute("src")?.replace(/[?#].*/, "") ?? "")?.[1];
  const label = attribute("atk-emoticon") ?? attribute("alt") ?? fileName ?? "";
  const name = label.replace(/^:(.+):$|^\[(.+)\]$/, "$1$2");
  // A word goes in brackets. An emoji, or a face such as :-) or :D, needs none.
  const isWordOrEmpty = /[\p{L}\d]{2}|^[\p{L}\d]$|^$/u.test(name);
  return isWordOrEmpty ? `[${name || "emoticon"}]` : name;
}

const NOT_PROSE = [
  "^ {0,3}(```+|~~~+)[^]*?(?:^ {0,3}\\1|$(?![^]))", // a fence, closed or not
  "(?<=\\n\\n)(?:(?: {4}|\\t).*\\n?)+", // indented code
  "(`+).*?\\2|<code\\b[^]*?</code>", // inline code
  "<[^<>]*>|\\bhttps?://\\S+", // a tag or a URL
];
/** Matches NOT_PROSE, to skip it, or captures a run such as :smile::+1:, but no part of 1:20:30 or a::b::c. */
const SHORTCODES = new RegExp(
  `${NOT_PROSE.join("|")}|(?<![a-z\\d:])((?::[\\w+-]+:)+)(?![a-z\\d:])`,
  "gim",
);

/** Replaces shortcodes such as :smile: in Markdown with emoji, for the systems that showed them so. */
export function withEmoji(markdown: string): string {
  return markdown.replace(SHORTCODES, (match, _fence, _ticks, shortcodes: string | undefined) => {
    return shortcodes?.replace(/:([^:]+):/g, emojiOf) ?? match;
  });
}

function emojiOf(code: string, name: string): string {
  return (Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined) ?? code;
}
