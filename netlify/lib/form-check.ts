import { withQuery } from "../../src/base/addresses.ts";
import { subPathAdvice } from "../../src/build/sub-path-advice.ts";
import { isClosed, type Post, POST_LIST } from "../../src/comments/posts.ts";
import type { BuiltSite } from "../../src/ports/built-site.ts";
import { bad, good, type Verdict, warn } from "../../src/ports/findings.ts";
import type { Services } from "../../src/ports/services.ts";
import { readBuildInfo, readPosts } from "../../src/publishing/read-build.ts";

/** Netlify takes the `data-netlify` attribute out of a form that it has detected. */
export async function checkForm(services: Pick<Services, "settings" | "site">): Promise<Verdict> {
  const { site, settings } = services;
  const posts = await readPosts(services).catch(() => undefined);
  const post = posts?.newestFirst().find((one) => !isClosed(one, settings.closeAfterDays));
  if (!post) return warn("Not checked: no post is open for comments.");
  const { base } = await readBuildInfo(services);
  if (base && !(await reachesFunctions(site, base, post))) return bad(subPathAdvice(base));
  const form = /<form[^>]*postbag-form[^>]*>/.exec((await site.text?.(post.url)) ?? "")?.[0];
  if (!form) return bad(`The page ${post.url} has no comment form. Check the build's log.`);
  if (form.includes("data-netlify")) {
    return bad(
      "Netlify has not detected the form, so comments go nowhere. In the project's Forms page, " +
        "enable form detection, then deploy again.",
    );
  }
  const name = /\sname=(?:"([^"]*)"|'([^']*)'|([^\s>]+))/.exec(form)?.slice(1).join("");
  return name === settings.form
    ? good(`Netlify has detected it on ${post.url}.`)
    : bad("Its name is not POSTBAG_FORM. Give builds and functions one value, and deploy again.");
}

/** Whether the functions find the post list, and a page under the sub-path finds the functions. */
async function reachesFunctions(site: BuiltSite, base: string, { path }: Post): Promise<boolean> {
  const needed = [POST_LIST, withQuery(`${base}/postbag/api/comments`, { path })];
  const replies = await Promise.all(needed.map(async (url) => site.text?.(url)));
  return replies.every((reply) => reply?.startsWith("{"));
}
