import { withQuery } from "../../src/base/addresses.ts";
import { subPathAdvice } from "../../src/build/host-rules.ts";
import { checkDeployedForm, openPostOf } from "../../src/checks/deployed-form.ts";
import { bad, good } from "../../src/checks/findings.ts";
import { POST_LIST, type Post } from "../../src/comments/posts.ts";
import type { BuiltSite, Services, Verdict } from "../../src/ports/services.ts";
import { readBuildInfo } from "../../src/publishing/read-build.ts";

/** Netlify takes the `data-netlify` attribute out of a form that it has detected. */
export async function checkForm(services: Pick<Services, "settings" | "site">): Promise<Verdict> {
  const { site, settings } = services;
  const { base } = await readBuildInfo(services).catch(() => ({ base: "" }));
  const post = base && (await openPostOf(services).catch(() => undefined));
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

/** Whether the functions find the post list, and a page under the sub-path finds the functions. */
async function reachesFunctions(site: BuiltSite, base: string, { path }: Post): Promise<boolean> {
  const needed = [POST_LIST, withQuery(`${base}/postbag/api/comments`, { path })];
  const replies = await Promise.all(needed.map(async (url) => site.text?.(url)));
  return replies.every((reply) => reply?.startsWith("{"));
}
