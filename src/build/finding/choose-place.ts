import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";
import { countEach } from "../../base/maps.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import type { Box, Outline } from "./outline.ts";

/* Chooses where in a page the comments go. An `Outline` lists the page's container elements, or boxes. */

/** How much of the posts' prose the element must hold. The rest is by-lines, notices and the like. */
const MIN_SHARE_OF_PROSE = 0.75;
const MAX_VOTERS = 100;
const CAN_HOLD_A_SECTION = /^(body|main|article|section|div|aside|footer|td|li|content|\w+-.*)$/;

/**
 * Guesses the selector of the element that holds the posts' text, at whose end the comments will go. Each
 * post votes for its innermost element that, averaged over the posts, holds most of the prose.
 */
export function textSelectorOf(posts: Outline[]): string {
  // Only the longer half of the posts vote, since the rest of a short post's page outweighs its text.
  const voters = posts
    .toSorted((a, b) => proseOf(b) - proseOf(a))
    .slice(0, Math.min(MAX_VOTERS, posts.length / 2 + 1));
  const eligible = selectorsHoldingMostProse(voters);
  const votes = voters.flatMap((post) => voteOf(post, eligible) ?? []);
  const [mostVoted = "body"] = countEach(votes).keys();
  return mostVoted;
}

function selectorsHoldingMostProse(posts: Outline[]): Set<string> {
  const sumsOfShares = new Map<string, number>();
  for (const post of posts) {
    const prose = proseOf(post) || 1;
    for (const [selector, box] of boxesBySelector(post))
      sumsOfShares.set(selector, (sumsOfShares.get(selector) ?? 0) + box.prose / prose);
  }
  const minimum = posts.length * MIN_SHARE_OF_PROSE;
  return new Set([...sumsOfShares].flatMap(([selector, sum]) => (sum >= minimum ? selector : [])));
}

/** Finds the innermost box that an eligible selector leads to, and returns the rarest of those selectors. */
function voteOf(post: Outline, eligible: Set<string>): string | undefined {
  const boxes = boxesBySelector(post);
  const selectorsOf = (box: Box): string[] =>
    box.selectors.filter((selector) => eligible.has(selector) && boxes.get(selector) === box);
  // Inner boxes are listed before their ancestors.
  const ofInnermost = post.boxes.map(selectorsOf).find((selectors) => selectors.length > 0);
  const matchCount = (selector: string): number => boxesMatching(post, selector).length;
  return ofInnermost?.sort((a, b) => matchCount(a) - matchCount(b))[0];
}

/** Returns what `boxOf` would for each selector, in one pass over the page. */
function boxesBySelector({ boxes }: Outline): Map<string, Box> {
  const largest = new Map<string, Box>();
  for (const box of boxes) {
    for (const selector of box.selectors)
      if (box.prose > (largest.get(selector)?.prose ?? -1)) largest.set(selector, box);
  }
  return largest;
}

/** Returns the offset at which a post's text ends. If the `guessed` selector fails here, guesses again. */
export function endOfText(post: Outline, guessed: string): number {
  const selector = boxOf(post, guessed) ? guessed : textSelectorOf([post]);
  const box = boxOf(post, selector);
  // Some generators cut a text into a section for each heading. The text ends with the last at that depth.
  const parts = selector.startsWith("section.") ? boxesMatching(post, selector) : [];
  return (parts.findLast(({ depth }) => depth === box?.depth) ?? box)?.end ?? 0;
}

/** Returns the offset of the end tag of the longest element that matches the owner's CSS selector, if any. */
export function endOfElement(page: string, selector: string): number | undefined {
  const document = parseDocument(page, { withEndIndices: true });
  const lengthOf = (node: Parameters<typeof DomUtils.textContent>[0]): number =>
    DomUtils.textContent(node).length;
  try {
    const [element] = selectAll(selector, document.children)
      .filter((node) => "name" in node && CAN_HOLD_A_SECTION.test(node.name))
      .sort((a, b) => lengthOf(b) - lengthOf(a));
    return element && page.lastIndexOf("<", element.endIndex ?? page.length);
  } catch (error) {
    const cause = `“${selector}” cannot be read. ${messageOf(error)}`;
    throw new Problem(`Postbag's option “selector” is not valid: ${cause}`);
  }
}

export function boxesMatching({ boxes }: Outline, selector: string): Box[] {
  return boxes.filter(({ selectors }) => selectors.includes(selector));
}

/** Returns the matching element that has the most prose. */
export function boxOf(post: Outline, selector: string): Box | undefined {
  return boxesMatching(post, selector).sort((a, b) => b.prose - a.prose)[0];
}

function proseOf({ boxes }: Outline): number {
  return boxes.reduce((most, { prose }) => Math.max(most, prose), 0);
}
