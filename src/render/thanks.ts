import { html } from "../base/html.ts";
import type { Look } from "./look.ts";

export const THANKS = "/postbag/thanks/";

/** For sites that have no thank-you page of their own. */
export function renderThanks({ labels, locale }: Look): string {
  return html`<!doctype html>
    <html lang="${locale}" class="postbag-page">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>${labels.thanksTitle}</title>
        <link rel="stylesheet" href="/postbag/postbag.css" />
      </head>
      <body>
        <main>
          <h1>${labels.thanksTitle}</h1>
          <p>${labels.thanks}</p>
          <p><a href="/">${labels.backToSite}</a></p>
        </main>
      </body>
    </html>`.text;
}
