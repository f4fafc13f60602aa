import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { isClosed, type Post } from "../comments/posts.ts";
import type { Services, Verdict } from "../ports/services.ts";
import { readPosts } from "../publishing/read-build.ts";
import { warn } from "./findings.ts";

interface DeployedForm {
  post: Post;
  /** Of the `<form>` element. */
  attributes: Partial<Record<string, string>>;
  hiddenFields: Record<string, string>;
}

type SiteAndSettings = Pick<Services, "settings" | "site">;

/** The form of this post, out of its page as the deployed site has it. */
export async function formIn(page: string, post: Post): Promise<DeployedForm> {
  // Loaded on first use: the desk needs it for nothing else.
  const { DomUtils, parseDocument } = await import("htmlparser2");
  const form = DomUtils.getElementById("postbag-form", parseDocument(page).children);
  if (!form) throw new Problem(`The page ${post.url} has no comment form. Check the build's log.`);
  const hidden = DomUtils.findAll(({ attribs }) => attribs.type === "hidden", form.children);
  const fields = hidden.map(({ attribs }) => [attribs.name ?? "", attribs.value ?? ""] as const);
  return { post, attributes: form.attribs, hiddenFields: Object.fromEntries(fields) };
}

/** Has a host judge the form of the newest open post. */
export async function checkDeployedForm(
  services: SiteAndSettings,
  judge: (form: DeployedForm) => Verdict,
): Promise<Verdict> {
  const post = await openPostOf(services).catch(() => undefined);
  if (!post) return warn("Not checked: no post is open for comments.");
  return judge(await formIn((await services.site.text?.(post.url)) ?? "", post));
}

export async function openPostOf(services: SiteAndSettings): Promise<Post | undefined> {
  const posts = await readPosts(services);
  return posts.newestFirst().find((one) => !isClosed(one, services.settings.closeAfterDays));
}

/** As a reader would: from outside, through the site's own address. */
export async function asReader(address: string, body?: URLSearchParams): Promise<Response> {
  const options = { method: body && "POST", body, signal: AbortSignal.timeout(8 * SECOND) };
  return fetch(address, { ...options, redirect: body ? "manual" : "follow" }).catch(
    (error: unknown) => {
      throw new Problem(`${address} did not answer (${messageOf(error)}). Check the setting URL.`);
    },
  );
}
