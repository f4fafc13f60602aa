import { createHash } from "node:crypto";
import { type Content, html, Html } from "../comments/html.ts";
import type { Problem } from "../comments/problem.ts";
import { STYLE } from "./style.ts";

export interface Reply {
  status?: number;
  headers?: Record<string, string>;
}

const POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${createHash("sha256").update(STYLE).digest("base64")}'`,
  "form-action 'self'",
  "frame-ancestors 'none'",
  "base-uri 'none'",
];

export const PRIVATE_HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": POLICY.join("; "),
  // Keeps the link from other sites. With no-referrer, a form's POST would lose its Origin.
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "x-frame-options": "DENY",
  "x-robots-tag": "noindex, nofollow",
};

export function pageHtml(title: string, content: Content): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title}</title>
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <main>
          <h1>${title}</h1>
          ${content}
        </main>
      </body>
    </html>`.text;
}

export function page(title: string, content: Content, { status, headers }: Reply = {}): Response {
  return new Response(pageHtml(title, content), {
    status,
    headers: { ...PRIVATE_HEADERS, "content-type": "text/html; charset=utf-8", ...headers },
  });
}

export function messagePage(title: string, text: string, reply?: Reply): Response {
  return page(title, html`<p>${text}</p>`, reply);
}

export function problemPage({ message, status }: Problem): Response {
  return page(status === 404 ? "Not found" : "That did not work", notice(message, "bad"), {
    status,
  });
}

export function notice(text: string | undefined, tone: "good" | "warn" | "bad" = "warn"): Content {
  const role = tone === "bad" ? "alert" : "status";
  return text && html`<p class="notice ${tone}" role="${role}">${text}</p>`;
}

/** Functions do not know the moderator's time zone, so times say that they are UTC. */
export function timeOf(instant: number): string {
  return `${new Date(instant).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}
