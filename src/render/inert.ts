import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import escapeHtml from "escape-html";
import { html, Html } from "../base/html.ts";
import { formulaAt } from "../comments/markdown/formulas.ts";
import { isProgrammingLanguage } from "./code-languages.ts";
import { isHarmless } from "./harmless-maths.ts";

/*
 * Escaping makes a stranger's text safe for the browser. But other programs read the page too: a
 * generator's transforms, template engines, Vue, MathJax. Each looks for markers made of signs, such
 * as `{{`, `/*__` or `$$`. So whatever a stranger wrote reaches a page through this file, which
 * leaves no marker in one piece, in the page's source or in its text nodes.
 */

/** Vue, AngularJS and htmx leave alone an element with these attributes, whatever their delimiters. */
export const HANDS_OFF = html`v-pre data-ng-non-bindable data-hx-disable`;

/** The signs that begin or end a marker. A keycap emoji begins with one, and keeps its marks. */
const SIGN = /(?:[{}[$%*\\`]|([_@#])(?=\1))\p{M}*/gu;

/** Most text has no sign, and no character reference that could spell one. */
const NEEDS_A_LOOK = /[{}[$%*\\`_@#&]/;

/** Stands for `<br>` while a text is decoded, since a formula may go on past one. */
const LINE_SEPARATOR = "\u2028";

/**
 * For a name or other plain text. Each sign gets an element of its own, which no reader can see. A
 * character reference alone would not do: minifiers decode it, and scripts never see it.
 */
export function inertText(text: string): Html {
  return new Html(
    NEEDS_A_LOOK.test(text) ? withSignsApart(text, loneSignsIn(text)) : escapeHtml(text),
  );
}

function withSignsApart(text: string, loneSigns: string[]): string {
  return escapeHtml(text).replace(SIGN, (sign) =>
    loneSigns.includes(sign) ? referenceTo(sign) : `<span>${referenceTo(sign)}</span>`,
  );
}

/** These mark something only in pairs. So one price or percentage stays in one piece, to be read aloud. */
function loneSignsIn(text: string): string[] {
  return ["$", "%"].filter((sign) => text.indexOf(sign) === text.lastIndexOf(sign));
}

/** For where no element can stand: in an attribute, or in a feed's plain text. */
export function inertValue(text: string): Html {
  const escaped = escapeHtml(text);
  return new Html(NEEDS_A_LOOK.test(text) ? escaped.replace(SIGN, referenceTo) : escaped);
}

function referenceTo(sign: string): string {
  return `&#${sign.charCodeAt(0)};${sign.slice(1)}`;
}

/** What is percent-encoded in an address. The bracket that begins an IPv6 host is not. */
const SIGN_IN_ADDRESS = /[ "'<>{}$*\\`]|(?<!\/\/)\[|(?<=([_@]))\1|\P{ASCII}/gu;

/** A link's `href`, with its signs percent-encoded. An address that leads nowhere gets none. */
export function inertHref(address: string): Html {
  // Every comment links to itself, and parsing those links would slow a large build.
  if (/^#[a-z\d-]+$/.test(address)) return new Html(`href="${address}"`);
  const onOneLine = address.replace(/[\t\n\r]/g, "");
  const encoded = escapeHtml(onOneLine.replace(SIGN_IN_ADDRESS, percentEncoded));
  // Eleventy's plugins stop the build at an address that they cannot decode or parse.
  const value = isDecodable(encoded) ? encoded : encoded.replaceAll("%", referenceTo);
  return new Html(URL.parse(value, "https://site.invalid/") ? `href="${value}"` : "");
}

function percentEncoded(sign: string): string {
  return Buffer.from(sign).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function isDecodable(address: string): boolean {
  try {
    decodeURIComponent(address);
    return true;
  } catch {
    return false;
  }
}

/** For a comment's safe HTML, coloured or not. Harmless maths stays whole, for the site to draw. */
export function inertHtml(safeHtml: string): Html {
  const withText = NEEDS_A_LOOK.test(safeHtml) ? withInertRuns(safeHtml) : safeHtml;
  return new Html(withText.includes('="') ? withInertAttributes(withText) : withText);
}

function withInertAttributes(safeHtml: string): string {
  return safeHtml
    .replace(
      /<a href="([^"]*)"/gi,
      (_, href: string) => `<a ${inertHref(decodeHTMLAttribute(href)).text}`,
    )
    .replace(
      /<(code|span) class="language-([\w+#.-]{1,30})"/g,
      (start, tag: string, name: string) => (isProgrammingLanguage(name) ? start : `<${tag}`),
    );
}

function withInertRuns(safeHtml: string): string {
  let codeDepth = 0;
  const parts = safeHtml.split(/(<(?!br>)[^<>]*>)/).map((part, index) => {
    const isText = index % 2 === 0;
    if (isText) return inertRun(part, codeDepth > 0);
    if (/^<\/?(?:pre|code)\b/.test(part)) codeDepth += part.startsWith("</") ? -1 : 1;
    return part;
  });
  return parts.join("");
}

/** For the HTML between two tags, which is text and line breaks. */
function inertRun(escaped: string, isCode: boolean): string {
  const text = decodeHTML(escaped.replaceAll("<br>", LINE_SEPARATOR));
  const loneSigns = loneSignsIn(text);
  let [done, position] = ["", 0];
  for (const { index } of isCode ? [] : text.matchAll(/[$\\]/g)) {
    const formula = index >= position && formulaAt(text, index);
    if (!formula) continue;
    done += withSignsApart(text.slice(position, index), loneSigns);
    done += isHarmless(formula) ? wholeFormula(formula) : withSignsApart(formula, []);
    position = index + formula.length;
  }
  return (done + withSignsApart(text.slice(position), loneSigns)).replaceAll(
    LINE_SEPARATOR,
    "<br>",
  );
}

/** It must stay in one text node, so the few markers that maths has get character references. */
function wholeFormula(formula: string): string {
  return escapeHtml(formula).replace(/(?<=[{$#])\{|(?<=#)\}|(?<=\[)\[/g, referenceTo);
}
