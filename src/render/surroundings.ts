import { type Content, html, type Html } from "../base/html.ts";
import type { Look } from "./look.ts";
import type { Options } from "./options.ts";

/** What is the same on all of a site's pages in one language. */
export interface Surroundings {
  look: Look;
  options: Options;
  /** The site's sub-path. */
  base: string;
  /** The folder of the stylesheet and the script. */
  assets: string;
  /** Where the routes are, if not on the site. */
  endpoint: string;
}

export const ASSETS = "/postbag/assets/";

export function stylesheetLink({ options, base, assets }: Surroundings): Content {
  return options.stylesheet && html`<link rel="stylesheet" href="${base + assets}postbag.css" />`;
}

export function languageOf({ locale, direction }: Pick<Look, "locale" | "direction">): Html {
  return html`lang="${locale}" dir="${direction}"`;
}

/** The language of all that moderators read. */
export const ENGLISH = { locale: "en", direction: "ltr" } as const;

/** By these, the usual scripts leave a heading out of a table of contents, and give it no anchor. */
export const NOT_IN_CONTENTS = html`class="js-toc-ignore no_toc no-anchor" data-toc-skip`;
