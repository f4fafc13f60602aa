import * as v from "valibot";
import { isRecord, textOf } from "../base/json.ts";
import { Problem } from "../base/problem.ts";
import { BUILD_INFO, type BuildInfo, BuildInfoSchema } from "../comments/build-data.ts";
import { POST_LIST, PostList } from "../comments/posts.ts";
import type { Services } from "../ports/services.ts";
import { Look } from "../render/look.ts";
import { parseOptions } from "../render/options.ts";

/* Reads the JSON files that the site's last build wrote for Postbag's server: the post list and the build info. */

export async function readPosts(services: Pick<Services, "site" | "settings">): Promise<PostList> {
  const document = await services.site.read(POST_LIST);
  if (document !== undefined) return new PostList(document, services.settings.file);
  const remedy = "Add the Eleventy plugin or postbag bake to its build.";
  throw new Problem(`The site has no post list at ${POST_LIST}. ${remedy}`, 502);
}

export async function readBuildInfo({ site }: Pick<Services, "site">): Promise<BuildInfo> {
  const nothingBuilt = { before: 0, changes: [], folder: "", look: {} };
  return v.parse(BuildInfoSchema, (await site.read(BUILD_INFO)) ?? nothingBuilt);
}

/** The site's language, labels and display options. Never throws: it falls back on Postbag's defaults. */
export async function readLook(services: Pick<Services, "site">, locale?: string): Promise<Look> {
  const build = await readBuildInfo(services).catch(() => undefined);
  return new Look(parseOptions(build?.look), locale ?? build?.locale);
}

/** The name of the site's author, which is the only label that the moderator's pages need. Never throws. */
export async function readAuthor(services: Pick<Services, "site">): Promise<{ author?: string }> {
  const look = (await readBuildInfo(services).catch(() => undefined))?.look;
  return { author: (isRecord(look) && textOf(look.author)) || undefined };
}
