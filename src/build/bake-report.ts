import { plural } from "../base/text.ts";
import type { Baked } from "./bake.ts";
import type { Found } from "./finding/find-posts.ts";
import { OPTIONS_FILE } from "./options-file.ts";

const MAX_ADDRESSES = 6;

/** What baking did, and how to change that. */
export function reportOf({ build, found }: Baked, output: string): string {
  const { posts } = build.pages;
  const comments = posts.reduce((sum, { path }) => sum + build.count(path), 0);
  const closed = posts.filter((post) => post.closed).length;
  const summary = `Baked ${plural(comments, "comment")} into ${plural(posts.length, "post")}.`;
  if (!found) {
    return posts.length > 0
      ? summary
      : `No page in ${output} has an element with data-postbag. Add one to the posts' layout, or set "posts": "auto" in ${OPTIONS_FILE}.`;
  }
  if (!posts[0]) {
    return (
      aboutHydration(found) ??
      `No post was found in ${output}. Give their addresses in ${OPTIONS_FILE}, as in "posts": ["/blog/*"].`
    );
  }
  const aboutClosed = closed > 0 ? ` The option closed fits ${closed}.` : "";
  return [summary + aboutClosed, ...linesAbout(found, posts[0].url)].join("\n");
}

function linesAbout(found: Found, example: string): string[] {
  const { addresses, selector, unmatched } = found;
  const places = [...addresses].map(([pattern, count]) => `/${pattern} (${count})`);
  const more = places.length > MAX_ADDRESSES ? `, and ${places.length - MAX_ADDRESSES} more` : "";
  const aboutUnmatched =
    unmatched.length > 0 &&
    `The option selector matches no element that can hold comments in ${plural(unmatched.length, "post")}, such as ${unmatched[0] ?? ""}. The place was guessed there.`;
  return [
    `Their addresses: ${places.slice(0, MAX_ADDRESSES).join(", ")}${more}, such as ${example}`,
    `The comments stand at the end of ${selector}.`,
    aboutUnmatched,
    aboutHydration(found),
    `To change that, set "posts", "selector" or "closed" in ${OPTIONS_FILE}.`,
  ].filter((line) => typeof line === "string");
}

function aboutHydration({ hydrated }: Found): string | undefined {
  if (!hydrated[0]) return undefined;
  return (
    `${hydrated[0]} renders ${plural(hydrated.length, "post")} again in the browser, and would throw out comments that ` +
    `were added to the page. Give the posts' layout a component: see node_modules/postbag/docs/generators.md.`
  );
}
