import { html } from "../base/html.ts";
import { languageOf, type Look } from "./look.ts";

export const THANKS = "/postbag/thanks/";

/**
 * Renders the thank-you page for sites that have none of their own. It holds every language of the site,
 * and the stylesheet shows one. The script on it clears the draft of the comment that was sent.
 */
export function renderThanks(
  looks: [Look, ...Look[]],
  { base, assets, hasScript }: { base: string; assets: string; hasScript: boolean },
): string {
  const versions = looks.map(
    (look) =>
      html`<div class="postbag-thanks" id="${look.locale}" ${languageOf(look)}>
        <h1>${look.labels.thanksTitle}</h1>
        <p>${look.labels.thanks}</p>
        <p><a href="${base}/">${look.labels.backToSite}</a></p>
      </div>`,
  );
  return html`<!doctype html>
    <html lang="${looks[0].locale}" class="postbag-page">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="robots" content="noindex" />
        <title>${[...new Set(looks.map(({ labels }) => labels.thanksTitle))].join(" · ")}</title>
        <link rel="stylesheet" href="${base + assets}postbag.css" />
        ${hasScript && html`<script type="module" src="${base + assets}postbag.js"></script>`}
      </head>
      <body>
        <main>${versions}</main>
      </body>
    </html>`.text;
}
