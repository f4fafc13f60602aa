import { html, type Html } from "../base/html.ts";
import type { Post } from "../comments/posts.ts";
import { languageOf, type Look } from "./look.ts";

export const THANKS = "/postbag/thanks/";

/** The id of the link back to a post on the thank-you page. The post's form leads to this fragment. */
export function thanksAnchorOf(path: string): string {
  return `/${encodeURIComponent(path).replaceAll("%2F", "/")}`;
}

/**
 * Renders the thank-you page for sites that have none of their own. It is one file for all posts, as a host may
 * want every form to have the same action. So it holds every language of the site and a link to each open post,
 * and the stylesheet shows those that the fragment names. The script clears the draft of the comment that was sent.
 */
export function renderThanks(
  looks: [Look, ...Look[]],
  postsIn: (look: Look) => Post[],
  { base, assets, hasScript }: { base: string; assets: string; hasScript: boolean },
): string {
  const linkTo = ({ path, url }: Post, { labels }: Look): Html =>
    html`<a id="${thanksAnchorOf(path)}" href="${url}" hidden>${labels.backToPost}</a>`;
  const versions = looks.map(
    (look) =>
      html`<div class="postbag-thanks" id="${look.locale}" ${languageOf(look)}>
        <h1>${look.labels.thanksTitle}</h1>
        <p>${look.labels.thanks}</p>
        <p>
          ${postsIn(look).map((post) => linkTo(post, look))}<a href="${base}/"
            >${look.labels.backToSite}</a
          >
        </p>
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
