import { decodeHTML } from "entities/decode";
import { html, Html, type Content } from "../base/html.ts";
import { cleanLine, shorten } from "../base/text.ts";
import { directionOf, excerptOf } from "../comments/html/prose.ts";
import type { Post } from "../comments/posts.ts";
import { ENGLISH, languageOf, type Look } from "../render/look.ts";

/** A building block of a mail, in both of the forms that a mail has: plain text and HTML. */
export interface Part {
  text: string;
  html: Content;
}

// Mail clients drop stylesheets, so styles go on the elements. No colours: clients have dark modes.
const BODY = "max-width:36em;margin:0 auto;padding:16px;font:16px/1.45 system-ui,sans-serif";
const WRAP = "overflow-wrap:anywhere";
const BUTTON =
  "display:block;padding:14px;border-radius:8px;text-align:center;text-decoration:none";
const GREEN = "background:#1b6b3f;color:#fff;font-weight:600";
const BAR = "margin:16px 0;padding:0 12px;border-left:3px solid";
const SMALL = "font-size:14px";
const HIDDEN = "display:none;max-height:0;overflow:hidden;mso-hide:all";

/** Joins the parts into a mail's plain-text body and its HTML body. */
export function layOut(
  subject: string,
  parts: Part[],
  look: Pick<Look, "locale" | "direction"> = ENGLISH,
): { subject: string; text: string; html: string } {
  const document = html`<!doctype html>
    <html ${languageOf(look)}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>${subject}</title>
      </head>
      <body dir="${look.direction}" style="${BODY};${WRAP}">
        ${parts.map((part) => part.html)}
      </body>
    </html>`;
  const text = parts.map((part) => part.text).join("\n\n");
  return { subject, text: `${text}\n`, html: document.text };
}

/** The start of a comment's HTML as plain text. Its URLs are left out, so that a mail's first link is Postbag's. */
export function plainExcerpt(safeHtml: string, characters: number): string {
  return withoutUrls(decodeHTML(excerptOf(safeHtml, characters).text));
}

function withoutUrls(text: string): string {
  return text.replace(/(https?:\/\/|www\.)\S+/gi, "[link]");
}

/** What a list of mails shows under the subject. It must be the first part. In the opened HTML, it is hidden. */
export function previewLine(text: string): Part {
  // Blanks that take up room follow it, or the client would fill the line with the mail's next words.
  const blanks = new Html("&#847;&zwnj;&nbsp;".repeat(80));
  return { text: withoutUrls(text), html: html`<div style="${HIDDEN}">${text}${blanks}</div>` };
}

/** Quotes the start of the comment that another one answers. */
export function inReplyTo(name: string, excerpt: string): Part {
  return {
    text: `In reply to ${name}:\n> ${excerpt}`,
    html: html`<p style="${BAR} #999;${SMALL}">
      <b>In reply to <bdi>${name}</bdi>:</b> <bdi>${excerpt}</bdi>
    </p>`,
  };
}

export function button(label: string, url: string): Part {
  return {
    text: `${label}:\n${url}`,
    html: html`<p><a href="${url}" style="${BUTTON};${GREEN}">${label}</a></p>`,
  };
}

export function link(label: string, url: string): Part {
  return { text: `${label}:\n${url}`, html: html`<p><a href="${url}">${label}</a></p>` };
}

export function paragraph(text: string): Part {
  return { text, html: html`<p>${text}</p>` };
}

export function warning(text: string): Part {
  return { text: `Note: ${text}`, html: html`<p style="${BAR} #d99a00"><b>Note:</b> ${text}</p>` };
}

/** Says who wrote on which post. `details` are "label: value" lines, of which those with no value are left out. */
export function byline(
  name: string,
  post: string,
  details: Record<string, string | undefined>,
): Part {
  const given = Object.entries(details).filter(([, value]) => value);
  const lines = [["Post", post], ["Name", name], ...given].map((pair) => pair.join(": "));
  return {
    text: lines.join("\n"),
    html: html`<p>
      <b><bdi>${name}</bdi></b> on “<bdi>${post}</bdi>”
      ${given.map(([label, value]) => html`<br /><span style="${SMALL}">${label}: <bdi>${value}</bdi></span>`)}
    </p>`,
  };
}

/** A comment's text, as the main part of a mail. */
export function commentText(text: string, safeHtml: string, style = "font-size:17px"): Part {
  const wrapped = safeHtml
    .replaceAll("<pre>", '<pre dir="ltr" style="white-space:pre-wrap">')
    .replaceAll("<code>", '<code dir="ltr">');
  return {
    text,
    html: html`<div dir="${directionOf(safeHtml)}" style="${style}">${new Html(wrapped)}</div>`,
  };
}

export function quotation(text: string, safeHtml: string): Part {
  return commentText(text, safeHtml, `${BAR} #999`);
}

export function titleOf({ title }: Post): string {
  return shorten(cleanLine(title), 100);
}

export function quotedTitleOf(post: Post | undefined): string {
  return post ? `“${titleOf(post)}”` : "an unknown post";
}
