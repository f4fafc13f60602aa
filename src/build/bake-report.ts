import { plural } from "../base/text.ts";
import type { Baked } from "./bake.ts";
import type { Found } from "./finding/find-posts.ts";
import { OPTIONS_FILE } from "./options-file.ts";

const MAX_PATTERNS = 6;

/** Words the summary that `postbag bake` prints: which built pages got comments, and how to change that. */
export function reportOf({ build, found }: Baked, output: string): string {
  const { posts } = build.pages;
  const commentCount = posts.reduce((sum, { path }) => sum + build.count(path), 0);
  const closedCount = posts.filter((post) => post.closed).length;
  const summary = `Baked ${plural(commentCount, "comment")} into ${plural(posts.length, "post")}.`;
  const noPlaceholder = `No page in ${output} has an element with data-postbag. Add one to the posts' layout, or set "posts": "auto" in ${OPTIONS_FILE}.`;
  // `found` is there only if Postbag had to guess which pages are posts, and where their comments go.
  if (!found) return posts.length > 0 ? summary : noPlaceholder;
  const noPosts =
    `No post was found in ${output}. If you have written none yet, all is well: the first will get comments.\n` +
    `Otherwise say in ${OPTIONS_FILE} where your posts are, as in "posts": ["/blog/*"].`;
  if (!posts[0]) return hydrationWarning(found) ?? noPosts;
  const aboutClosed = closedCount > 0 ? ` The option closed fits ${closedCount}.` : "";
  return [summary + aboutClosed, ...linesAbout(found)].join("\n");
}

/** Explains the guesses that were made for a site whose pages do not mark where comments go. */
function linesAbout(found: Found): string[] {
  const { addresses, unmatched } = found;
  const examples = addresses
    .slice(0, MAX_PATTERNS)
    .map(({ example, count }) =>
      count > 1 ? `  ${example} and ${count - 1} more like it` : `  ${example}`,
    );
  const unlisted = addresses.slice(MAX_PATTERNS).reduce((sum, { count }) => sum + count, 0);
  const aboutUnmatched =
    unmatched.length > 0 &&
    `The option selector matches no element that can hold comments in ${plural(unmatched.length, "post")}, such as ${unmatched[0] ?? ""}. The place was guessed there.`;
  return [
    "The comments stand under the text of:",
    ...examples,
    unlisted > 0 && `  and ${unlisted} more elsewhere`,
    aboutUnmatched,
    hydrationWarning(found),
    `For other pages or another place, set "posts" or "selector" in ${OPTIONS_FILE}.`,
  ].filter((line) => typeof line === "string");
}

/** Warns of posts skipped because a framework hydrates them. `hydrated` names that framework for each post. */
function hydrationWarning({ hydrated }: Found): string | undefined {
  if (!hydrated[0]) return undefined;
  return (
    `${hydrated[0]} renders ${plural(hydrated.length, "post")} again in the browser, and would throw out comments that ` +
    `were added to the page. Give the posts' layout a component: see node_modules/postbag/docs/generators.md.`
  );
}
