import { countEach } from "../../base/maps.ts";
import { isInsideRepository } from "../../comments/posts.ts";
import { keyOfUrl, Patterns } from "../address-keys.ts";
import type { BuiltPages } from "../built-pages.ts";
import type { Page } from "../placeholders.ts";
import type { SitePost } from "../post-pages.ts";
import type { SiteBuild } from "../site-build.ts";
import { endOfElement, endOfText, textSelectorOf } from "./choose-place.ts";
import { describerOf, type Candidate } from "./describe.ts";
import { entriesOfFeeds } from "./feeds.ts";
import { guessPosts, patternOf } from "./guess-posts.ts";
import { isPagination, isNonPostName, withoutIndexes } from "./other-pages.ts";
import { outlineOf, type Outline } from "./outline.ts";

export interface FoundPost extends Pick<SitePost, "path" | "title" | "date" | "tags"> {
  page: Page;
  /** The offset in the page's text at which the comment section goes. */
  position: number;
}

export interface Found {
  posts: FoundPost[];
  /** The number of posts under each URL pattern, such as `blog/*`, the commonest first. */
  addresses: Map<string, number>;
  selector: string;
  /** The pages on which the option `selector` matches nothing. Their comments go in the guessed place. */
  unmatched: string[];
  /** The framework of each post that was skipped, because hydration would discard its comment section. */
  hydrated: NonNullable<Outline["hydratedBy"]>[];
}

/** Finds the posts among a site's built pages, and the end of each one's text. */
export function findPosts(site: BuiltPages, build: SiteBuild): Found {
  const { posts: wanted = "auto", selector } = build.options;
  const keyed = site.pages
    .filter(({ redirect }) => !redirect)
    .map((page) => ({ page, key: keyOfUrl(page.url) }))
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
  const unmatched = posts.filter((_, index) => !ends[index]);
  const describe = describerOf(pages, posts);
  return {
    posts: posts.map((post, index) => {
      const position = ends[index] ?? endOfText(post, guessed);
      return { path: post.key, page: post.page, position, ...describe(post) };
    }),
    addresses: countEach(posts.map(patternOf)),
    selector: selector && ends.some(Boolean) ? selector : guessed,
    unmatched: selector ? unmatched.map(({ page }) => page.name) : [],
    hydrated: all.flatMap(({ hydratedBy }) => hydratedBy ?? []),
  };
}

/** Applies the option `posts`. The guessed posts are added if it has "auto", or has only exclusions. */
function choose(pages: Candidate[], wanted: string[], base: string): Set<Candidate> {
  const given = wanted.filter((pattern) => pattern !== "auto");
  const onlyExcludes = given.length > 0 && given.every((pattern) => pattern.startsWith("!"));
  const isGuessing = wanted.includes("auto") || onlyExcludes;
  const patterns = new Patterns(given, base);
  const included = pages.filter(({ key }) => patterns.match(key)?.isIncluded);
  const starredIn = ({ key }: Candidate): string => patterns.match(key)?.starred ?? "";
  // A `*` is not meant to match the listing pages among the posts, such as `/blog/page/2`.
  const isList = (part: string): boolean =>
    isPagination(part) || part.split("/").some(isNonPostName);
  // A page is surely a post if a pattern names it exactly, or if it is in a folder and in a feed.
  const sure = included.filter(
    (page) => !starredIn(page) || (page.feedEntry && page.key.includes("/")),
  );
  const likely = withoutIndexes(included.filter((page) => !isList(starredIn(page))));
  const guessed = isGuessing ? guessPosts(pages) : [];
  const notExcluded = guessed.filter(({ key }) => patterns.match(key)?.isIncluded !== false);
  return new Set([...notExcluded, ...sure, ...likely]);
}
