import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";
import { countEach } from "../../base/maps.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import type { Box, Outline } from "./outline.ts";

/** How much of the posts' prose the element must hold. The rest is by-lines, notices and the like. */
const MIN_SHARE_OF_PROSE = 0.75;
const MAX_VOTERS = 100;
const CAN_HOLD_A_SECTION = /^(body|main|article|section|div|aside|footer|td|li|content|\w+-.*)$/;

/** The innermost element that holds most of the prose, by a vote among the posts. */
export function textSelectorOf(posts: Outline[]): string {
  // A short post says little, since its page's other text outweighs it.
  const voters = posts
    .toSorted((a, b) => proseOf(b) - proseOf(a))
    .slice(0, Math.min(MAX_VOTERS, posts.length / 2 + 1));
  const shareIn = (post: Outline, selector: string): number =>
    (boxOf(post, selector)?.prose ?? 0) / (proseOf(post) || 1);
  const holdsMost = (selector: string): boolean =>
    voters.reduce((sum, post) => sum + shareIn(post, selector), 0) >=
    voters.length * MIN_SHARE_OF_PROSE;

  const large = voters.flatMap((post) =>
    post.boxes.filter(({ prose }) => prose * 2 >= proseOf(post)),
  );
  const met = new Set(large.flatMap(({ selectors }) => selectors));
  const common = new Set([...met].filter(holdsMost));
  const votes = voters.flatMap((post) => {
    const namesOf = (box: Box): string[] =>
      box.selectors.filter((one) => common.has(one) && boxOf(post, one) === box);
    const innermost = post.boxes.map(namesOf).find((names) => names.length > 0) ?? [];
    const matches = (selector: string): number => boxesMatching(post, selector).length;
    return innermost.sort((a, b) => matches(a) - matches(b)).slice(0, 1);
  });
  const [winner = "body"] = countEach(votes).keys();
  return winner;
}

/** Where the post's text ends. A page that is not built like the others gets a vote of its own. */
export function endOfText(post: Outline, guessed: string): number {
  const selector = boxOf(post, guessed) ? guessed : textSelectorOf([post]);
  const box = boxOf(post, selector);
  // Some generators cut a text into a section for each heading.
  const parts = selector.startsWith("section.") ? boxesMatching(post, selector) : [];
  return (parts.findLast(({ depth }) => depth === box?.depth) ?? box)?.end ?? 0;
}

/** The same for an owner's selector, which may be any that CSS has. Nothing if it matches none. */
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
    throw new Problem(
      `Postbag's option “selector” is not valid: “${selector}” cannot be read. ${messageOf(error)}`,
    );
  }
}

export function boxesMatching({ boxes }: Outline, selector: string): Box[] {
  return boxes.filter(({ selectors }) => selectors.includes(selector));
}

/** Of several that match, the one with the most prose. */
function boxOf(post: Outline, selector: string): Box | undefined {
  return boxesMatching(post, selector).sort((a, b) => b.prose - a.prose)[0];
}

function proseOf({ boxes }: Outline): number {
  return boxes.reduce((most, { prose }) => Math.max(most, prose), 0);
}
