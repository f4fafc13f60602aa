import { html, type Html } from "../../base/html.ts";
import type { Links } from "../../render/links.ts";

/** Each tab has the pages under it, of which it links to the first, and the SVG path of its 24 px icon. */
const TABS = {
  Waiting: { pages: [""], icon: "M3 13l3-8h12l3 8v6H3zM3 13h5l1.5 3h5l1.5-3h5" },
  Published: { pages: ["published", "comment"], icon: "M4 5h16v11h-9l-4 4v-4H4zM9 10.5l2 2 4-4" },
  Rejected: { pages: ["rejected"], icon: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13" },
  Blocked: { pages: ["blocked"], icon: "M6.3 6.3a8 8 0 1 0 .01-.01l11.4 11.4" },
  Log: { pages: ["log"], icon: "M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1" },
  Checks: { pages: ["checks", "trial"], icon: "M3 12h4l3-7 4 14 3-7h4" },
};

/** Renders the desk's navigation. The first tab shows how many comments are `waiting`. */
export function tabs(links: Links, pageName: string, waiting: number): Html {
  const count = waiting > 0 && html`<b>${waiting.toLocaleString("en")}</b>`;
  const items = Object.entries(TABS).map(([label, { pages, icon }], index) => {
    const current = pages.includes(pageName) ? "page" : "false";
    return html`<a href="${links.desk(pages[0])}" aria-current="${current}">
      <svg viewBox="0 0 24 24" aria-hidden="true"><path d="${icon}" /></svg>
      ${label} ${index === 0 && count}
    </a>`;
  });
  return html`<nav class="tabs" aria-label="Desk">${items}</nav>`;
}
