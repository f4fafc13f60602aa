import { isClosed } from "../../src/comments/posts.ts";
import { bad, good, type Verdict, warn } from "../../src/ports/findings.ts";
import type { Services } from "../../src/ports/services.ts";
import { readPosts } from "../../src/publishing/read-build.ts";

/** Netlify takes the `data-netlify` attribute out of a form that it has detected. */
export async function checkForm(services: Pick<Services, "settings" | "site">): Promise<Verdict> {
  const { site, settings } = services;
  const posts = await readPosts(services).catch(() => undefined);
  const post = posts?.newestFirst().find((one) => !isClosed(one, settings.closeAfterDays));
  if (!post) return warn("Not checked: no post is open for comments.");
  const form = /<form[^>]*postbag-form[^>]*>/.exec((await site.text(post.url)) ?? "")?.[0];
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
