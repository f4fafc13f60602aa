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
import { withoutRepeats } from "./repeated-posts.ts";

/*
 * Guesses which of a built site's pages are posts. Pages with a sign of being a post, such as a date, serve
 * as examples. The posts are the pages that resemble the examples in their `key`, which is their URL's path
 * (`2026/kites`), and in their skeleton, which is the set of selectors of their container elements (`boxes`).
 */

type Sign = (page: Candidate) => unknown;

/** Signs that a page is a post, the most reliable first. Only the first sign that yields examples is used. */
const SIGNS: Sign[] = [
  ({ feedEntry }) => feedEntry,
  publishedDate,
  ({ key }) => dateInAddress(key),
  shownDate,
  isInPostsFolder,
  isArticle,
];

/** The score of similarity to the examples that a post needs. The less its URL says, the more it needs. */
const MIN_SCORE = { inFeed: 0.5, inSameFolder: 0.7, topLevel: 0.9, elsewhere: 1 };

export function guessPosts(pages: Candidate[]): Candidate[] {
  const possible = withoutNonPosts(pages);
  const sign = SIGNS.find((one) => examplesAmong(possible.filter(one)).length > 0);
  if (!sign) return [];
  const examples = examplesAmong(possible.filter(sign));
  // Where the pages' type is the only sign, nothing else tells a post from another page in its layout.
  const candidates = sign === isArticle ? examples : possible;
  const textSelector = textSelectorOf(examples);
  const scoreOf = similarityTo(examples, textSelector);

  // Posts are first sought among the related pages, whose URL is of the same family as an example's.
  const families = new Set(examples.flatMap(urlFamiliesOf));
  const related = candidates.filter((page) => urlFamiliesOf(page).some((one) => families.has(one)));
  const inFeed = related.filter((page) => page.feedEntry && scoreOf(page) >= MIN_SCORE.inFeed);
  const similar = related.filter(
    (page) => scoreOf(page) >= (isTopLevel(page) ? MIN_SCORE.topLevel : MIN_SCORE.inSameFolder),
  );

  // Where URLs begin with a category, the examples may miss some categories, so other folders are searched.
  // That is skipped if the feed has nearly all the posts found so far, since it would list those too.
  const isFeedComplete = inFeed.length > 0 && similar.length < inFeed.length * 1.1;
  const depths = new Set(examples.map(depthOf));
  const isPostElsewhere = (page: Candidate): boolean =>
    !isTopLevel(page) && depths.has(depthOf(page)) && scoreOf(page) >= MIN_SCORE.elsewhere;
  const elsewhere = isFeedComplete ? [] : candidates.filter(isPostElsewhere);
  // A page with other posts under its URL is dropped as their index, unless it is in the feed.
  const posts = new Set([...inFeed, ...withoutIndexes([...inFeed, ...similar, ...elsewhere])]);
  return withoutRepeats([...posts], textSelector);
}

/** Drops the pages whose URL shows that they are not posts, such as /page/2/, /tags/kites/ and /about/. */
function withoutNonPosts(pages: Candidate[]): Candidate[] {
  // Some blogs keep their posts under /archives/ or /category/, which their feed then shows. A folder such as
  // /tags/ is dropped even if the feed links into it.
  const feedPages = pages.filter(({ feedEntry }) => feedEntry);
  const feedFolders = new Set(feedPages.flatMap(({ key }) => parentFolders(key)));
  const hasNoPosts = (folder: string): boolean =>
    isNonPostFolder(folder.split("/").at(-1)) &&
    (!feedFolders.has(folder) || /tags?$/.test(folder));
  return pages.filter((page) => {
    const { key, feedEntry } = page;
    if ((isPagination(key) && !feedEntry) || parentFolders(key).some(hasNoPosts)) return false;
    // A page in a folder may be a post whatever its name, if it is in the feed or has a date of publication.
    if (!isTopLevel(page) && (feedEntry ?? publishedDate(page)) !== undefined) return true;
    return !isNonPostName(key.split("/").at(-1));
  });
}

/** Drops top-level pages such as /now/, which have dates too, if the posts seem to be in folders. */
function examplesAmong(pagesWithSign: Candidate[]): Candidate[] {
  const pages = withoutIndexes(pagesWithSign);
  const inFolders = pages.filter((page) => !isTopLevel(page));
  const arePostsInFolders = inFolders.length >= pages.length / 2 || inFolders.some(isInPostsFolder);
  return arePostsInFolders ? inFolders : pages;
}

/** Returns a function that scores a page from 0 to 1, by how much it has of the examples' usual skeleton. */
function similarityTo(examples: Candidate[], textSelector: string): (page: Candidate) => number {
  const usualSkeleton = [...countEach(selectorsOfEach(examples))]
    .filter(([, count]) => count >= examples.length * 0.9)
    .map(([selector]) => selector);
  const shareWith = (sign: Sign): number => examples.filter(sign).length / examples.length;
  const dateSigns = [publishedDate, shownDate].map((sign) => ({ sign, share: shareWith(sign) }));
  // A text box is an element that matches the selector of a post's text. A listing page may look like a post,
  // but has many of them.
  const countTextBoxes = (page: Candidate): number => boxesMatching(page, textSelector).length;
  const mostTextBoxes = examples.reduce((most, page) => Math.max(most, countTextBoxes(page)), 0);

  return (page) => {
    const textBoxes = countTextBoxes(page);
    if (textBoxes === 0 || textBoxes > mostTextBoxes + 1) return 0;
    if (dateSigns.some(({ sign, share }) => needsDate(page, share) && !sign(page))) return 0;
    const skeleton = skeletonOf(page);
    return usualSkeleton.filter((selector) => skeleton.has(selector)).length / usualSkeleton.length;
  };
}

/** Whether a page must have a date to be a post, given the share of the examples that have such a date. */
function needsDate(page: Candidate, datedShare: number): boolean {
  // At the top level, a date is often all that tells a post from any other page.
  return isTopLevel(page) ? datedShare >= 0.5 : datedShare >= 0.9 && !page.feedEntry;
}

function* selectorsOfEach(pages: Candidate[]): Iterable<string> {
  for (const page of pages) yield* skeletonOf(page);
}

function skeletonOf({ boxes }: Candidate): Set<string> {
  return new Set(boxes.flatMap(({ selectors }) => selectors));
}

/** Makes a URL pattern of a page's key, with `*` for the last segment and any that begins with a digit. */
export function patternOf({ key }: Candidate): string {
  return key.replace(/[^/]+$/, "*").replace(/(?<=^|\/)\d[^/]*/g, "*");
}

/** Names the families that a page's URL is in: its pattern, and "dated" for any URL with a full date in it. */
function urlFamiliesOf(page: Candidate): string[] {
  return [patternOf(page), ...(dateInAddress(page.key) ? ["dated"] : [])];
}

function isInPostsFolder({ key }: Candidate): boolean {
  return /(^|\/)(posts?|blog|articles?)\//.test(key);
}

function isArticle({ meta }: Candidate): boolean {
  return meta.get("og:type")?.[0] === "article";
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
