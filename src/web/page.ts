import { createHash } from "node:crypto";
import { html, Html, textarea, type Content } from "../base/html.ts";
import type { Problem } from "../base/problem.ts";
import type { Post } from "../comments/posts.ts";
import type { Links } from "../render/links.ts";
import { ENGLISH, languageOf, type Look } from "../render/look.ts";
import { STYLE } from "./inline-style.ts";

interface Framing {
  status?: number;
  /** What comes before the heading. */
  top?: Content;
  headers?: Record<string, string>;
  /** Another origin to which the answer to a form may lead. */
  formsLeadTo?: string;
  look?: Pick<Look, "locale" | "direction">;
}

const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'`,
  "form-action 'self'",
  "frame-ancestors 'none'",
  "base-uri 'none'",
];

export const PRIVATE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "cache-control": "no-store",
  // A site's service worker may ignore that, but no browser lets it keep a reply with this.
  vary: "*",
  "content-security-policy": POLICY.join("; "),
  // Keeps the link from other sites. With no-referrer, a form's POST would lose its Origin.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "x-robots-tag": "noindex, nofollow",
};

function pageHtml(title: string, content: Content, { top, look = ENGLISH }: Framing): string {
  return html`<!doctype html>
    <html ${languageOf(look)}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        ${top}
        <main>
          <h1>${title}</h1>
          ${content}
        </main>
      </body>
    </html>`.text;
}

export function page(title: string, content: Content, framing: Framing = {}): Response {
  const { status, headers, formsLeadTo } = framing;
  const policy = formsLeadTo && {
    "content-security-policy": POLICY.join("; ").replace("'self'", `'self' ${formsLeadTo}`),
  };
  const all = { ...PRIVATE_HEADERS, ...policy, ...headers };
  return new Response(pageHtml(title, content, framing), { status, headers: all });
}

export function redirect(location: string, headers?: Record<string, string>): Response {
  // A post's address may be in any script, and a header may not.
  const inAscii = location.replace(/[^ -~]+/g, encodeURIComponent);
  return new Response(null, { status: 303, headers: { ...headers, location: inAscii } });
}

export function problemPage({ message, status }: Problem): Response {
  return page(status === 404 ? "Not found" : "That did not work", notice(message, "bad"), {
    status,
  });
}

export function notice(
  text: string | false | undefined,
  tone: "good" | "warn" | "bad" = "warn",
): Content {
  const role = tone === "bad" ? "alert" : "status";
  return text && html`<p class="notice ${tone}" role="${role}">${text}</p>`;
}

export function postLine(links: Links, post: Post): Content {
  return html`<p>On <a href="${links.post(post)}" dir="auto">${post.title}</a></p>`;
}

export function buttonLink(label: string, address: string, tone = ""): Content {
  return html`<a class="button ${tone}" href="${address}">${label}</a>`;
}

export function hiddenFields(fields: [string, string][]): Content {
  return fields.map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
}

/** Text that goes nowhere from here, for its writer to copy. */
export function keptText(label: string, text: string): Content {
  return html`<label>${label} ${textarea(html`rows="4" dir="auto" readonly`, text)}</label>`;
}
