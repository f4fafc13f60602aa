import { groupBy } from "../../base/maps.ts";
import { isInsideRepository } from "../../comments/posts.ts";
import { asLinked, keyOfUrl, Patterns } from "../address-keys.ts";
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

export interface FoundPost extends Pick<
  SitePost,
  "path" | "url" | "title" | "date" | "tags" | "closed"
> {
  page: Page;
  /** The offset in the page's text at which the comment section goes. */
  position: number;
}

export interface Found {
  posts: FoundPost[];
  /** For each URL pattern, such as `blog/*`, one post's URL and the number of posts. The commonest is first. */
  addresses: { example: string; count: number }[];
  /** The pages on which the option `selector` matches nothing. Their comments go in the guessed place. */
  unmatched: string[];
  /** The framework of each post that was skipped, because hydration would discard its comment section. */
  hydrated: NonNullable<Outline["hydratedBy"]>[];
}

/**
 * Finds the posts among a site's built pages, and the end of each one's text, where its comments will go.
 * `keyOf` gives the key that a page would have as a post. A page with none is passed over.
 */
export function findPosts(
  site: BuiltPages,
  build: SiteBuild,
  keyOf: (page: Page) => string | undefined,
): Found {
  const { posts: postsOption = "auto", selector } = build.options;
  const pages = candidatesIn(site, keyOf);
  const pathOf = ({ page, key }: Candidate): string => keyOf(page) ?? key;
  const urlOf = ({ page, feedEntry }: Candidate): string =>
    build.base + asLinked(page.url, page.canonical ?? feedEntry?.link);
  const chosen = choose(pages, [postsOption].flat(), build.base);
  const allPosts = pages.filter((page) => chosen.has(page) || build.hasThreadFile(pathOf(page)));
  const posts = allPosts.filter(({ hydratedBy }) => !hydratedBy);

  const guessedSelector = textSelectorOf(posts);
  // For each post, the end of the element that the option `selector` matches, if there is one.
  const ends = posts.map(({ page }) =>
    selector ? endOfElement(page.readText(), selector) : undefined,
  );
  const unmatched = posts.filter((_, index) => !ends[index]);
  const titleDateAndTagsOf = describerOf(pages, posts);
  return {
    posts: posts.map((post, index) => {
      const position = ends[index] ?? endOfText(post, guessedSelector);
      return {
        path: pathOf(post),
        url: urlOf(post),
        page: post.page,
        position,
        ...titleDateAndTagsOf(post),
      };
    }),
    addresses: [...groupBy(posts, patternOf).values()]
      .map((group) => ({ example: urlOf(group[0]), count: group.length }))
      .sort((a, b) => b.count - a.count),
    unmatched: selector ? unmatched.map(({ page }) => page.name) : [],
    hydrated: allPosts.flatMap(({ hydratedBy }) => hydratedBy ?? []),
  };
}

/** Lists the pages that could be posts, each with its key: its URL's path, such as `2026/kites`. */
function candidatesIn(site: BuiltPages, keyOf: (page: Page) => unknown): Candidate[] {
  const pages = site.pages
    .filter((page) => !page.redirect && keyOf(page))
    .map((page) => ({ key: keyOfUrl(page.url), page }))
    .filter(({ key }) => isInsideRepository(key) && !key.startsWith("postbag/"));
  const feedEntries = entriesOfFeeds(site, new Set(pages.map(({ key }) => key)));
  const knownSelectors = new Map<string, string[]>();
  return pages.map(({ key, page }) => {
    return {
      key,
      page,
      feedEntry: feedEntries.get(key),
      ...outlineOf(page.readText(), knownSelectors),
    };
  });
}

/** Applies the option `posts`. The guessed posts are added if it has "auto", or has only exclusions. */
function choose(pages: Candidate[], postsOption: string[], base: string): Set<Candidate> {
  const globs = postsOption.filter((pattern) => pattern !== "auto");
  const onlyExcludes = globs.length > 0 && globs.every((pattern) => pattern.startsWith("!"));
  const isGuessing = postsOption.includes("auto") || onlyExcludes;
  const patterns = new Patterns(globs, base);
  const included = pages.filter(({ key }) => patterns.match(key)?.isIncluded);
  const wildcardPartOf = ({ key }: Candidate): string => patterns.match(key)?.starred ?? "";
  // A page is surely a post if a pattern names it without a `*`, or if it is in a folder and in a feed.
  const surePosts = included.filter(
    (page) => !wildcardPartOf(page) || (page.feedEntry && page.key.includes("/")),
  );
  // Other matches count unless they are listings, such as `/blog/page/2`, which a `*` is not meant to match.
  const isListing = (path: string): boolean =>
    isPagination(path) || path.split("/").some(isNonPostName);
  const likelyPosts = withoutIndexes(included.filter((page) => !isListing(wildcardPartOf(page))));
  const guesses = isGuessing ? guessPosts(pages) : [];
  const allowedGuesses = guesses.filter(({ key }) => patterns.match(key)?.isIncluded !== false);
  return new Set([...allowedGuesses, ...surePosts, ...likelyPosts]);
}
