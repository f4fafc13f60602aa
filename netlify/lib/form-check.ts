import { withQuery } from "../../src/base/addresses.ts";
import { subPathAdvice } from "../../src/build/host-rules.ts";
import { checkDeployedForm, newestOpenPost } from "../../src/checks/deployed-form.ts";
import { bad, good } from "../../src/checks/findings.ts";
import { POST_LIST, type Post } from "../../src/comments/posts.ts";
import type { BuiltSite, Services, Verdict } from "../../src/ports/services.ts";
import { readBuildInfo } from "../../src/publishing/read-build.ts";

/** Checks that Netlify has detected the deployed comment form, which it shows by removing `data-netlify`. */
export async function checkForm(services: Pick<Services, "settings" | "site">): Promise<Verdict> {
  const { site, settings } = services;
  // A site under a sub-path, `base`, needs a redirect rule. That is tested first, on any post that is open.
  const { base } = await readBuildInfo(services).catch(() => ({ base: "" }));
  const post = base && (await newestOpenPost(services).catch(() => undefined));
  if (post && !(await reachesFunctions(site, base, post))) return bad(subPathAdvice(base));
  return checkDeployedForm(services, ({ attributes, post: { url } }) => {
    if (attributes["data-netlify"]) {
      return bad(
        "Netlify has not detected the form, so comments go nowhere. In the project's Forms page, " +
          "enable form detection, then deploy again.",
      );
    }
    return attributes.name === settings.form
      ? good(`Netlify has detected it on ${url}.`)
      : bad("Its name is not POSTBAG_FORM. Give builds and functions one value, and deploy again.");
  });
}

/** Whether the post list is served from the domain's root, and the API under `base`: both must give JSON. */
async function reachesFunctions(site: BuiltSite, base: string, { path }: Post): Promise<boolean> {
  const urls = [POST_LIST, withQuery(`${base}/postbag/api/comments`, { path })];
  const bodies = await Promise.all(urls.map(async (url) => site.text?.(url)));
  return bodies.every((body) => body?.startsWith("{"));
}
