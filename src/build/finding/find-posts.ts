import { countEach } from "../../base/maps.ts";
import { isInsideRepository } from "../../comments/posts.ts";
import { keyOfAddress, Patterns } from "../address-keys.ts";
import type { BuiltPages } from "../built-pages.ts";
import type { Page } from "../placeholders.ts";
import type { SitePost } from "../post-pages.ts";
import type { SiteBuild } from "../site-build.ts";
import { endOfElement, endOfText, textSelectorOf } from "./choose-place.ts";
import { describerOf, type Candidate } from "./describe.ts";
import { entriesOfFeeds } from "./feeds.ts";
import { guessPosts, patternOf } from "./guess-posts.ts";
import { isFurtherPageOfList, isOtherPage, withoutIndexes } from "./other-pages.ts";
import { outlineOf, type Outline } from "./outline.ts";

export interface FoundPost extends Pick<SitePost, "path" | "title" | "date" | "tags"> {
  page: Page;
  /** Where in the page its section goes. */
  position: number;
}

export interface Found {
  posts: FoundPost[];
  /** How many posts there are under each pattern of addresses, the commonest first. */
  addresses: Map<string, number>;
  selector: string;
  /** The pages on which the owner's selector matches nothing. They got the guessed place. */
  unmatched: string[];
  /** Posts that were left alone, since their framework would throw the section out. */
  hydrated: NonNullable<Outline["hydratedBy"]>[];
}

/** Finds the posts among a site's built pages, and the end of each one's text. */
export function findPosts(site: BuiltPages, build: SiteBuild): Found {
  const { posts: wanted = "auto", selector } = build.options;
  const keyed = site.pages
    .filter(({ redirect }) => !redirect)
    .map((page) => ({ page, key: keyOfAddress(page.url) }))
    .filter(({ key }) => isInsideRepository(key) && !key.startsWith("postbag/"));
  const entries = entriesOfFeeds(site, new Set(keyed.map(({ key }) => key)));
  const pages = keyed.map(({ page, key }): Candidate => ({
    key,
    page,
    feedEntry: entries.get(key),
    ...outlineOf(page.text),
  }));
  const chosen = choose(pages, [wanted].flat(), build.base);
  const all = pages.filter((page) => chosen.has(page) || build.hasThreadFile(page.key));
  const posts = all.filter(({ hydratedBy }) => !hydratedBy);

  const guessed = textSelectorOf(posts);
  const ends = posts.map(({ page }) => (selector ? endOfElement(page.text, selector) : undefined));
  const describe = describerOf(pages, posts);
  return {
    posts: posts.map((post, index) => {
      const position = ends[index] ?? endOfText(post, guessed);
      return { path: post.key, page: post.page, position, ...describe(post) };
    }),
    addresses: countEach(posts.map(patternOf)),
    selector: selector && ends.some(Boolean) ? selector : guessed,
    unmatched: selector
      ? posts.filter((_, index) => !ends[index]).map(({ page }) => page.name)
      : [],
    hydrated: all.flatMap(({ hydratedBy }) => hydratedBy ?? []),
  };
}

/** The owner's patterns, on top of the guess if they ask for that or only leave pages out. */
function choose(pages: Candidate[], wanted: string[], base: string): Set<Candidate> {
  const own = wanted.filter((pattern) => pattern !== "auto");
  const onlyLeavesOut = own.length > 0 && own.every((pattern) => pattern.startsWith("!"));
  const isGuessing = wanted.includes("auto") || onlyLeavesOut;
  const patterns = new Patterns(own, base);
  const taken = pages.filter(({ key }) => patterns.verdictOn(key)?.takes);
  const starredIn = ({ key }: Candidate): string => patterns.verdictOn(key)?.starred ?? "";
  // Nobody means a star to stand for the lists among their posts.
  const isList = (part: string): boolean =>
    isFurtherPageOfList(part) || part.split("/").some(isOtherPage);
  const sure = taken.filter(
    (page) => !starredIn(page) || (page.feedEntry && page.key.includes("/")),
  );
  const likely = withoutIndexes(taken.filter((page) => !isList(starredIn(page))));
  const guessed = isGuessing ? guessPosts(pages) : [];
  return new Set([
    ...guessed.filter(({ key }) => patterns.verdictOn(key)?.takes !== false),
    ...sure,
    ...likely,
  ]);
}
