import { decodeHTML, decodeHTMLAttribute } from "entities/decode";
import escapeHtml from "escape-html";
import { html, Html } from "../base/html.ts";
import { formulaAt } from "../comments/markdown/formulas.ts";
import { isHighlightOnly } from "./code-languages.ts";
import { isHarmless } from "./harmless-maths.ts";

/*
 * Makes a commenter's text inert. HTML escaping is enough for the browser, but other programs read the page
 * too: a generator's transforms, template engines, Vue, MathJax. Each looks for markers made of signs, such
 * as `{{`, `/*__` or `$$`. So all that a commenter wrote reaches a page through this file, which leaves no
 * marker in one piece, either in the page's source or in its text nodes.
 */

/** Vue, AngularJS and htmx leave alone an element with these attributes, whatever their delimiters. */
export const HANDS_OFF = html`v-pre data-ng-non-bindable data-hx-disable`;

// The signs that begin or end a marker. `_`, `@` and `#` count only before another of the same. A match includes
// any combining marks after the sign, so that a keycap emoji, which is a sign with such marks, stays whole.
const SIGN = /(?:[{}[$%*\\`]|([_@#])(?=\1))\p{M}*/gu;

/** A quick test that lets most text skip the work: it has no sign, nor a reference that could spell one. */
const MAY_HAVE_SIGN = /[{}[$%*\\`_@#&]/;

/** Stands for `<br>` while a text is decoded, since a formula may go on past one. */
const LINE_SEPARATOR = "\u2028";

/**
 * Escapes plain text, such as a name, and wraps each sign in a `<span>`, which readers cannot see. A
 * character reference alone would not do: minifiers decode it, and scripts see the decoded text.
 */
export function inertText(text: string): Html {
  if (!MAY_HAVE_SIGN.test(text)) return new Html(escapeHtml(text));
  return new Html(withSignsInSpans(text, loneSignsIn(text)));
}

function withSignsInSpans(text: string, loneSigns: string[]): string {
  return escapeHtml(text).replace(SIGN, (sign) =>
    loneSigns.includes(sign) ? referenceTo(sign) : `<span>${referenceTo(sign)}</span>`,
  );
}

/** Lists `$` and `%` unless repeated. Only pairs are markers, so a lone price gets no span, for screen readers. */
function loneSignsIn(text: string): string[] {
  return ["$", "%"].filter((sign) => text.indexOf(sign) === text.lastIndexOf(sign));
}

/** Escapes text and its signs where no element can stand: in an attribute, or in a feed's plain text. */
export function inertValue(text: string): Html {
  const escaped = escapeHtml(text);
  return new Html(MAY_HAVE_SIGN.test(text) ? escaped.replace(SIGN, referenceTo) : escaped);
}

/** Writes a sign as a numeric character reference, such as `&#36;`, followed by its combining marks. */
function referenceTo(sign: string): string {
  return `&#${sign.charCodeAt(0)};${sign.slice(1)}`;
}

/** The characters to percent-encode in a URL. The bracket that begins an IPv6 host is not among them. */
const SIGN_IN_URL = /[ "'<>{}$*\\`]|(?<!\/\/)\[|(?<=([_@]))\1|\P{ASCII}/gu;

/** Returns an `href` attribute with its signs percent-encoded, or no attribute if the URL is invalid. */
export function inertHref(url: string): Html {
  // Every comment links to itself, and parsing those links would slow a large build.
  if (/^#[a-z\d-]+$/.test(url)) return new Html(`href="${url}"`);
  const onOneLine = url.replace(/[\t\n\r]/g, "");
  const encoded = escapeHtml(onOneLine.replace(SIGN_IN_URL, percentEncoded));
  // Eleventy's plugins stop the build at a URL that they cannot decode or parse. So a bad `%` is hidden from them.
  const value = isDecodable(encoded) ? encoded : encoded.replaceAll("%", referenceTo);
  return new Html(URL.parse(value, "https://site.invalid/") ? `href="${value}"` : "");
}

function percentEncoded(sign: string): string {
  return Buffer.from(sign).toString("hex").toUpperCase().replace(/../g, "%$&");
}

function isDecodable(url: string): boolean {
  try {
    decodeURIComponent(url);
    return true;
  } catch {
    return false;
  }
}

/** Makes a comment's safe HTML inert, highlighted or not. Harmless maths stays whole for the site to draw. */
export function inertHtml(safeHtml: string): Html {
  const withText = MAY_HAVE_SIGN.test(safeHtml) ? withInertRuns(safeHtml) : safeHtml;
  return new Html(withText.includes('="') ? withInertAttributes(withText) : withText);
}

/** Makes each link inert, and drops any `language-` class that could make the site's scripts run the code. */
function withInertAttributes(safeHtml: string): string {
  const link = /<a href="([^"]*)"/gi;
  const languageClass = /<(code|span) class="language-([\w+#.-]{1,30})"/g;
  return safeHtml
    .replace(link, (_, href: string) => `<a ${inertHref(decodeHTMLAttribute(href)).text}`)
    .replace(languageClass, (match, tag: string, language: string) =>
      isHighlightOnly(language) ? match : `<${tag}`,
    );
}

function withInertRuns(safeHtml: string): string {
  let codeDepth = 0;
  // Splitting at every tag but `<br>` gives runs of text and tags in turn.
  const parts = safeHtml.split(/(<(?!br>)[^<>]*>)/).map((part, index) => {
    const isText = index % 2 === 0;
    if (isText) return inertRun(part, codeDepth > 0);
    if (/^<\/?(?:pre|code)\b/.test(part)) codeDepth += part.startsWith("</") ? -1 : 1;
    return part;
  });
  return parts.join("");
}

/** Makes inert the text and `<br>`s between two other tags. Outside code, harmless formulas are kept whole. */
function inertRun(escaped: string, isCode: boolean): string {
  const text = decodeHTML(escaped.replaceAll("<br>", LINE_SEPARATOR));
  const loneSigns = loneSignsIn(text);
  const possibleFormulaStarts = isCode ? [] : text.matchAll(/[$\\]/g);
  let [output, writtenUpTo] = ["", 0];
  for (const { index } of possibleFormulaStarts) {
    const formula = index >= writtenUpTo && formulaAt(text, index);
    if (!formula) continue;
    output += withSignsInSpans(text.slice(writtenUpTo, index), loneSigns);
    output += isHarmless(formula) ? wholeFormula(formula) : withSignsInSpans(formula, []);
    writtenUpTo = index + formula.length;
  }
  output += withSignsInSpans(text.slice(writtenUpTo), loneSigns);
  return output.replaceAll(LINE_SEPARATOR, "<br>");
}

/** Escapes a formula. It must stay in one text node, so its few markers get character references, not spans. */
function wholeFormula(formula: string): string {
  return escapeHtml(formula).replace(/(?<=[{$#])\{|(?<=#)\}|(?<=\[)\[/g, referenceTo);
}
