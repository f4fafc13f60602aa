import { countEach } from "../../base/maps.ts";
import { boxesMatching, textSelectorOf } from "./choose-place.ts";
import { dateInAddress, publishedDate, shownDate, type Candidate } from "./describe.ts";
import {
  parentFolders,
  isPagination,
  isNonPostFolder,
  isNonPostName,
  withoutIndexes,
} from "./other-pages.ts";

/*
 * Guesses which of a built site's pages are posts. Pages with a sign of being a post, such as a date, serve
 * as examples. The posts are the pages that resemble the examples in their URL (`key`) and in their
 * skeleton, which is the set of selectors of their container elements.
 */

type Sign = (page: Candidate) => unknown;

/** Signs that a page is a post, the most reliable first. Only the first sign that yields examples is used. */
const SIGNS: Sign[] = [
  ({ feedEntry }) => feedEntry,
  publishedDate,
  ({ key }) => dateInAddress(key),
  shownDate,
  isInPostsFolder,
];

/** The similarity to the examples that a page needs. The less its URL says, the more it needs. */
const NEEDED = { inFeed: 0.5, inSameFolder: 0.7, topLevel: 0.9, elsewhere: 1 };

export function guessPosts(pages: Candidate[]): Candidate[] {
  const possible = withoutNonPosts(pages);
  const examplesBySign = SIGNS.map((sign) => examplesAmong(possible.filter(sign)));
  const examples = examplesBySign.find((found) => found.length > 0) ?? [];
  const similarityOf = similarityTo(examples);
  const families = new Set(examples.flatMap(urlFamiliesOf));
  const related = possible.filter((page) => urlFamiliesOf(page).some((name) => families.has(name)));
  const inFeed = related.filter((page) => page.feedEntry && similarityOf(page) >= NEEDED.inFeed);
  const similar = related.filter(
    (page) => similarityOf(page) >= (isTopLevel(page) ? NEEDED.topLevel : NEEDED.inSameFolder),
  );

  // Where URLs begin with a category, the examples may miss some categories, so other folders are searched.
  // That is skipped if the feed has nearly all the posts found so far, since it would list those too.
  const isFeedComplete = inFeed.length > 0 && similar.length < inFeed.length * 1.1;
  const depths = new Set(examples.map(depthOf));
  const elsewhere = (isFeedComplete ? [] : possible)
    .filter((page) => !isTopLevel(page) && depths.has(depthOf(page)))
    .filter((page) => similarityOf(page) >= NEEDED.elsewhere);
  return [...new Set([...inFeed, ...withoutIndexes([...inFeed, ...similar, ...elsewhere])])];
}

function withoutNonPosts(pages: Candidate[]): Candidate[] {
  // Some blogs keep their posts under /archives/ or /category/, which their feed then shows.
  const feedPages = pages.filter(({ feedEntry }) => feedEntry);
  const inFeed = new Set(feedPages.flatMap(({ key }) => parentFolders(key)));
  const hasNoPosts = (folder: string): boolean =>
    isNonPostFolder(folder.split("/").at(-1)) && (!inFeed.has(folder) || /tags?$/.test(folder));
  return pages.filter((page) => {
    const { key, feedEntry } = page;
    if ((isPagination(key) && !feedEntry) || parentFolders(key).some(hasNoPosts)) return false;
    const mayHaveAnyName = !isTopLevel(page) && (feedEntry ?? publishedDate(page)) !== undefined;
    return mayHaveAnyName || !isNonPostName(key.split("/").at(-1));
  });
}

/** Drops top-level pages such as /now/, which have dates too, if the posts seem to be in folders. */
function examplesAmong(marked: Candidate[]): Candidate[] {
  const pages = withoutIndexes(marked);
  const deeper = pages.filter((page) => !isTopLevel(page));
  return deeper.length * 2 >= pages.length || deeper.some(isInPostsFolder) ? deeper : pages;
}

/** Returns a function that scores a page from 0 to 1, by how much it has of the examples' usual skeleton. */
function similarityTo(examples: Candidate[]): (page: Candidate) => number {
  const counts = countEach(examples.flatMap((page) => [...skeletonOf(page)]));
  const usual = [...counts]
    .filter(([, count]) => count >= examples.length * 0.9)
    .map(([selector]) => selector);
  const shareWith = (sign: Sign): number => examples.filter(sign).length / examples.length;
  const dateSigns = [publishedDate, shownDate].map((sign) => ({ sign, share: shareWith(sign) }));
  const textSelector = textSelectorOf(examples);
  const textsIn = (page: Candidate): number => boxesMatching(page, textSelector).length;
  const mostTexts = examples.reduce((most, page) => Math.max(most, textsIn(page)), 0);

  return (page) => {
    // A listing page may look like a post, but has many elements that match the selector of a post's text.
    if (textsIn(page) === 0 || textsIn(page) > mostTexts + 1) return 0;
    // A page must have a date if this share of the examples have one. The share is lower at the top level,
    // where a date is often all that tells a post from any other page.
    const threshold = isTopLevel(page) ? 0.5 : page.feedEntry ? Infinity : 0.9;
    if (dateSigns.some(({ sign, share }) => share >= threshold && !sign(page))) return 0;
    const skeleton = skeletonOf(page);
    return usual.filter((selector) => skeleton.has(selector)).length / usual.length;
  };
}

function skeletonOf({ boxes }: Candidate): Set<string> {
  return new Set(boxes.flatMap(({ selectors }) => selectors));
}

/** Makes a URL pattern of a page's key, with `*` for the last segment and any that begins with a digit. */
export function patternOf({ key }: Candidate): string {
  return key.replace(/[^/]+$/, "*").replace(/(?<=^|\/)\d[^/]*/g, "*");
}

/** Names the groups that a page's URL is in: its pattern, and "dated" for any URL with a full date in it. */
function urlFamiliesOf(page: Candidate): string[] {
  return [patternOf(page), ...(dateInAddress(page.key) ? ["dated"] : [])];
}

function isInPostsFolder({ key }: Candidate): boolean {
  return /(^|\/)(posts?|blog|articles?)\//.test(key);
}

function depthOf({ key }: Candidate): number {
  return key.split("/").length;
}

/** Whether the page is in no folder, or only in its language's folder, such as /de/. */
function isTopLevel({ key, page }: Candidate): boolean {
  const [folder = "", ...rest] = key.toLowerCase().split("/");
  const language = (tag = ""): string | undefined => tag.toLowerCase().split("-")[0];
  if (rest.length === 0) return true;
  return rest.length === 1 && language(folder) === language(page.head.locale);
}
