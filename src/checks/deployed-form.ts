import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { isClosed, type Post } from "../comments/posts.ts";
import type { Services, Verdict } from "../ports/services.ts";
import { readPosts } from "../publishing/read-build.ts";
import { warn } from "./findings.ts";

/** A post's comment form as the deployed site serves it, after the host or a minifier may have changed it. */
interface DeployedForm {
  post: Post;
  /** The attributes of the `<form>` element. */
  attributes: Partial<Record<string, string>>;
  hiddenFields: Record<string, string>;
}

type SiteAndSettings = Pick<Services, "settings" | "site">;

/** Extracts the comment form from the HTML of a post's page. Throws if there is none. */
export async function formIn(page: string, post: Post): Promise<DeployedForm> {
  // The parser is loaded on first use, since the moderator's pages need it for nothing else.
  const { DomUtils, parseDocument } = await import("htmlparser2");
  const form = DomUtils.getElementById("postbag-form", parseDocument(page).children);
  if (!form) throw new Problem(`The page ${post.url} has no comment form. Check the build's log.`);
  const hidden = DomUtils.findAll(({ attribs }) => attribs.type === "hidden", form.children);
  const fields = hidden.map(({ attribs }) => [attribs.name ?? "", attribs.value ?? ""] as const);
  return { post, attributes: form.attribs, hiddenFields: Object.fromEntries(fields) };
}

/** Reads the form of the newest post that is open for comments, and passes it to the host's own check. */
export async function checkDeployedForm(
  services: SiteAndSettings,
  judge: (form: DeployedForm) => Verdict,
): Promise<Verdict> {
  const post = await newestOpenPost(services).catch(() => undefined);
  if (!post) return warn("Not checked: no post is open for comments.");
  return judge(await formIn((await services.site.text?.(post.url)) ?? "", post));
}

export async function newestOpenPost(services: SiteAndSettings): Promise<Post | undefined> {
  const posts = await readPosts(services);
  return posts.newestFirst().find((one) => !isClosed(one, services.settings.closeAfterDays));
}

/** Fetches a URL over the public internet, as a reader's browser would. With a `body`, it posts a form. */
export async function fetchAsReader(url: string, body?: URLSearchParams): Promise<Response> {
  const options = { method: body && "POST", body, signal: AbortSignal.timeout(8 * SECOND) };
  const redirect = body ? "manual" : "follow";
  return fetch(url, { ...options, redirect }).catch((error: unknown) => {
    throw new Problem(`${url} did not answer (${messageOf(error)}). Check the setting URL.`);
  });
}
