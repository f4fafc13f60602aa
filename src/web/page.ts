import { createHash } from "node:crypto";
import { html, Html, textarea, type Content } from "../base/html.ts";
import type { Problem } from "../base/problem.ts";
import type { Post } from "../comments/posts.ts";
import type { Links } from "../render/links.ts";
import { ENGLISH, languageOf, type Look } from "../render/look.ts";
import { asFormAction } from "./http.ts";
import { STYLE } from "./inline-style.ts";

interface PageOptions {
  status?: number;
  /** HTML that goes above the heading. */
  top?: Content;
  /** HTML that goes beside the heading. */
  beside?: Content;
  headers?: Record<string, string>;
  /** Another origin to which a form on the page may redirect. It is added to the CSP's `form-action`. */
  formsLeadTo?: string;
  look?: Pick<Look, "locale" | "direction">;
}

const CSP = [
  "default-src 'none'",
  `style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'`,
  "form-action 'self'",
  "frame-ancestors 'none'",
  "base-uri 'none'",
];

export const PRIVATE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "cache-control": "no-store",
  // A site's service worker may ignore no-store, but browsers refuse to cache a response with `Vary: *`.
  vary: "*",
  "content-security-policy": CSP.join("; "),
  // Hides the page's secret URL from other sites. With no-referrer, a form's POST would lose its Origin.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "x-robots-tag": "noindex, nofollow",
};

function pageHtml(
  title: string,
  content: Content,
  { top, beside, look = ENGLISH }: PageOptions,
): string {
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
          <header class="title">
            <h1>${title}</h1>
            ${beside}
          </header>
          ${content}
        </main>
      </body>
    </html>`.text;
}

/** Makes the response for an HTML page that Postbag itself serves, such as the moderator's pages. */
export function page(title: string, content: Content, options: PageOptions = {}): Response {
  const { status, headers, formsLeadTo } = options;
  const policy = formsLeadTo && {
    "content-security-policy": CSP.join("; ").replace("'self'", `'self' ${formsLeadTo}`),
  };
  const all = { ...PRIVATE_HEADERS, ...policy, ...headers };
  return new Response(pageHtml(title, content, options), { status, headers: all });
}

export function redirect(location: string, headers?: Record<string, string>): Response {
  // A post's URL may have characters outside ASCII, which a header may not.
  const inAscii = location.replace(/[^ -~]+/g, encodeURIComponent);
  return new Response(null, { status: 303, headers: { ...headers, location: inAscii } });
}

export function problemPage({ message, status }: Problem): Response {
  const title = status === 404 ? "Not found" : "That did not work";
  return page(title, notice(message, "bad"), { status });
}

type Tone = "good" | "warn" | "bad";

/** Renders a coloured message box, or nothing if there is no text. */
export function notice(text: string | false | undefined, tone: Tone = "warn"): Content {
  const role = tone === "bad" ? "alert" : "status";
  return text && html`<p class="notice ${tone}" role="${role}">${text}</p>`;
}

export function postLine(links: Links, post: Post): Content {
  return html`<p class="faint">On <a href="${links.post(post)}" dir="auto">${post.title}</a></p>`;
}

export function buttonLink(label: string, url: string, tone = ""): Content {
  return html`<a class="button ${tone}" href="${url}">${label}</a>`;
}

/** Renders a form that changes something. */
export function postForm(action: string, content: Content, className = ""): Html {
  return html`<form class="${className}" method="post" action="${asFormAction(action)}">
    ${content}
  </form>`;
}

export function hiddenFields(fields: [string, string][]): Content {
  return fields.map(
    ([name, value]) => html`<input type="hidden" name="${name}" value="${value}" />`,
  );
}

/** Shows text that will not be saved in a read-only box, so that its writer can copy it. */
export function keptText(label: string, text: string): Content {
  return html`<label>${label} ${textarea(html`rows="4" dir="auto" readonly`, text)}</label>`;
}
