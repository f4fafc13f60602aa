import { POST_LIST, PostList } from "../comments/posts.ts";
import { Problem } from "../comments/problem.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import type { Services } from "./services.ts";

export async function readPosts({ site, settings }: Services): Promise<PostList> {
  const document = await site.read(POST_LIST);
  if (document !== undefined) return new PostList(document, settings.file);
  throw new Problem(
    `The site has no post list at ${POST_LIST}. Add Postbag's Eleventy plugin to its build.`,
    502,
  );
}

export function unknownPost(path: string): Problem {
  return new Problem(
    `The post list has no post “${path}”. If the post was renamed, choose it on the moderation form.`,
    422,
  );
}

export async function readThread({ repository }: Services, file: string): Promise<Thread> {
  return parseThread(file, (await repository.read(file))?.bytes);
}
