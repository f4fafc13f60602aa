import type { Page } from "../placeholders.ts";
import type { FeedEntry } from "./feeds.ts";
import type { Outline } from "./outline.ts";

/** A built page that may be a post. */
export interface Candidate extends Outline {
  key: string;
  page: Page;
  /** Only if one of the site's feeds lists it. */
  feedEntry?: FeedEntry;
}
