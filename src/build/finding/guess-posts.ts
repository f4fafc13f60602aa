import { countEach } from "../../base/maps.ts";
import { boxesMatching, textSelectorOf } from "./choose-place.ts";
import { dateInAddress, publishedDate, shownDate, type Candidate } from "./describe.ts";
import {
  foldersAround,
  isFurtherPageOfList,
  isOtherFolder,
  isOtherPage,
  withoutIndexes,
} from "./other-pages.ts";

/*
 * Some pages say that they are posts. Those are the examples, and the posts are the pages that are
 * like them in their address and in their skeleton.
 */

/** The surest first. The first that any page shows is the one that counts. */
const SIGNS: ((page: Candidate) => unknown)[] = [
  ({ feedEntry }) => feedEntry,
  publishedDate,
  ({ key }) => dateInAddress(key),
  shownDate,
  isInPostsFolder,
];

/** How like the examples a page must be. The less its address says, the more. */
const LIKENESS = { inTheFeed: 0.5, inTheirFolder: 0.7, atTheTop: 0.9, elsewhere: 1 };

export function guessPosts(pages: Candidate[]): Candidate[] {
  const possible = withoutNonPosts(pages);
  const examples =
    SIGNS.map((sign) => examplesAmong(possible.filter(sign))).find((some) => some.length > 0) ?? [];
  const likenessOf = likenessTo(examples);
  const families = new Set(examples.flatMap(familiesOf));
  const related = possible.filter((page) => familiesOf(page).some((one) => families.has(one)));
  const inFeed = related.filter((page) => page.feedEntry && likenessOf(page) >= LIKENESS.inTheFeed);
  const alike = related.filter(
    (page) => likenessOf(page) >= LIKENESS[isAtTheTop(page) ? "atTheTop" : "inTheirFolder"],
  );

  // Where addresses begin with a category, the examples may not have one of each. A feed that has
  // nearly all of the posts so far would have those too.
  const isFeedWhole = inFeed.length > 0 && alike.length < inFeed.length * 1.1;
  const depths = new Set(examples.map(depthOf));
  const elsewhere = (isFeedWhole ? [] : possible).filter(
    (page) =>
      !isAtTheTop(page) && depths.has(depthOf(page)) && likenessOf(page) >= LIKENESS.elsewhere,
  );
  return [...new Set([...inFeed, ...withoutIndexes([...inFeed, ...alike, ...elsewhere])])];
}

function withoutNonPosts(pages: Candidate[]): Candidate[] {
  // Some blogs keep their posts under /archives/ or /category/, which their feed then shows.
  const inFeed = new Set(
    pages.flatMap(({ key, feedEntry }) => (feedEntry ? foldersAround(key) : [])),
  );
  const hasNoPosts = (folder: string): boolean =>
    isOtherFolder(folder.split("/").at(-1)) && (!inFeed.has(folder) || /tags?$/.test(folder));
  return pages.filter((page) => {
    const { key, feedEntry } = page;
    if ((isFurtherPageOfList(key) && !feedEntry) || foldersAround(key).some(hasNoPosts))
      return false;
    const mayHaveAnyName = !isAtTheTop(page) && (feedEntry ?? publishedDate(page)) !== undefined;
    return mayHaveAnyName || !isOtherPage(key.split("/").at(-1));
  });
}

/** Feeds and dates mark pages such as /now/ too. They give themselves away by standing apart. */
function examplesAmong(marked: Candidate[]): Candidate[] {
  const pages = withoutIndexes(marked);
  const deeper = pages.filter((page) => !isAtTheTop(page));
  return deeper.length * 2 >= pages.length || deeper.some(isInPostsFolder) ? deeper : pages;
}

/** How much of what nearly all examples have in their skeleton a page has too, from 0 to 1. */
function likenessTo(examples: Candidate[]): (page: Candidate) => number {
  const counts = countEach(examples.flatMap((page) => [...skeletonOf(page)]));
  const usual = [...counts]
    .filter(([, count]) => count >= examples.length * 0.9)
    .map(([selector]) => selector);
  const dateSigns = [publishedDate, shownDate].map((sign) => {
    return { sign, share: examples.filter(sign).length / examples.length };
  });
  const text = textSelectorOf(examples);
  const textsIn = (page: Candidate): number => boxesMatching(page, text).length;
  const mostTexts = examples.reduce((most, page) => Math.max(most, textsIn(page)), 0);

  return (page) => {
    // A list of posts may look like one of them, but has many texts.
    if (textsIn(page) === 0 || textsIn(page) > mostTexts + 1) return 0;
    // At the top, a date is often all that tells a post from any other page.
    const needed = isAtTheTop(page) ? 0.5 : page.feedEntry ? Infinity : 0.9;
    if (dateSigns.some(({ sign, share }) => share >= needed && !sign(page))) return 0;
    const skeleton = skeletonOf(page);
    return usual.filter((selector) => skeleton.has(selector)).length / usual.length;
  };
}

function skeletonOf({ boxes }: Candidate): Set<string> {
  return new Set(boxes.flatMap(({ selectors }) => selectors));
}

/** `2026/01/kites` gives three stars, and `blog/kites` one after `blog`. */
export function patternOf({ key }: Candidate): string {
  return key.replace(/[^/]+$/, "*").replace(/(?<=^|\/)\d[^/]*/g, "*");
}

/** Addresses with a whole date in them belong together, whatever stands around it. */
function familiesOf(page: Candidate): string[] {
  return [patternOf(page), ...(dateInAddress(page.key) ? ["dated"] : [])];
}

function isInPostsFolder({ key }: Candidate): boolean {
  return /(^|\/)(posts?|blog|articles?)\//.test(key);
}

function depthOf({ key }: Candidate): number {
  return key.split("/").length;
}

/** In no folder, or only in that of its language. */
function isAtTheTop({ key, page }: Candidate): boolean {
  const [folder = "", ...rest] = key.toLowerCase().split("/");
  const language = (tag = ""): string | undefined => tag.toLowerCase().split("-")[0];
  return (
    rest.length === 0 || (rest.length === 1 && language(folder) === language(page.head.locale))
  );
}
