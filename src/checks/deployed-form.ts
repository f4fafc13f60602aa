import { isClosed, type Post } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { readPosts } from "../publishing/read-build.ts";
import { bad, warn, type Verdict } from "./findings.ts";

/** Judges the start tag of the form on the newest open post, as the deployed site has it. */
export async function checkDeployedForm(
  services: Pick<Services, "settings" | "site">,
  judge: (
    attribute: (name: string) => string | undefined,
    post: Post,
  ) => Verdict | Promise<Verdict>,
): Promise<Verdict> {
  const post = await openPostOf(services).catch(() => undefined);
  if (!post) return warn("Not checked: no post is open for comments.");
  const tag = /<form[^>]*postbag-form[^>]*>/.exec(
    (await services.site.text?.(post.url)) ?? "",
  )?.[0];
  if (!tag) return bad(`The page ${post.url} has no comment form. Check the build's log.`);
  const attribute = (name: string): string | undefined =>
    new RegExp(`\\s${name}=(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`).exec(tag)?.slice(1).join("");
  return judge(attribute, post);
}

export async function openPostOf(
  services: Pick<Services, "settings" | "site">,
): Promise<Post | undefined> {
  return (await readPosts(services))
    .newestFirst()
    .find((one) => !isClosed(one, services.settings.closeAfterDays));
}
