import { html, type Content } from "../../base/html.ts";
import { textOf } from "../../base/json.ts";
import { messageOf } from "../../base/problem.ts";
import { commentOf, nameOf } from "../../comments/comment.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import type { Post, PostList } from "../../comments/posts.ts";
import type { Submission } from "../../comments/submission.ts";
import { readThread } from "../../publishing/commit.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { readAuthor, readPosts } from "../../publishing/read-build.ts";
import type { Visit } from "../handler.ts";
import { notice, postLine } from "../page.ts";

/** Shows a moderator a comment's post and parent, or the text that an edit replaces. Errors show as a note. */
export async function postAndParent(
  visit: Visit,
  submission: Submission,
  chosenPath: string,
): Promise<Content> {
  try {
    if (submission.replaces) return await oldTextOf(visit, submission.path, submission.replaces);
    const posts = await readPosts(visit);
    const post = posts.find(submission.path);
    if (!post) return postChooser(posts, submission.path, chosenPath);
    const line = postLine(visit.links, post);
    if (!submission.parent) return line;
    return [line, await parentOf(visit, posts.fileOf(post.path), submission)];
  } catch (error) {
    const cause = messageOf(error);
    const isInNotes = submission.notes.some(({ detail }) => detail === cause);
    return [submission.post && postLine(visit.links, submission.post), !isInNotes && notice(cause)];
  }
}

/** Lets the moderator choose a post, for a comment whose own post is not in the site's post list. */
function postChooser(posts: PostList, missing: string, chosen: string): Content {
  const option = ({ path, title }: Post): Content =>
    html`<option value="${path}" ${path === chosen && "selected"}>${title} (${path})</option>`;
  return html`<label>
    Post
    <select name="path">
      <option value="${missing}">Choose one: “${missing}” is not in the post list</option>
      ${posts.newestFirst().map(option)}
    </select>
  </label>`;
}

async function parentOf(visit: Visit, file: string, submission: Submission): Promise<Content> {
  const { parent: id = "", source } = submission;
  const parent = (await readThread(visit, file)).entries.get(id);
  if (!parent && source)
    return notice(
      "It answers a reply that is not published, and will stand by itself until that is.",
    );
  if (!parent)
    return notice("It answers a comment that is not in this thread, so it will stand by itself.");
  const name = parent.deleted
    ? "a removed comment"
    : nameOf(commentOf(id, parent), await readAuthor(visit));
  return html`<blockquote class="faint">
    <strong>In reply to <bdi>${name}</bdi>:</strong>
    <span dir="auto">${excerptOf(textOf(parent.comment), 400)}</span>
  </blockquote>`;
}

async function oldTextOf(visit: Visit, path: string, id: string): Promise<Content> {
  const { post, file } = await findComment(visit, path, id);
  const entry = (await readThread(visit, file)).entries.get(id);
  if (!entry || entry.deleted)
    return notice("The comment has been removed meanwhile, and stays so.");
  return html`${post && postLine(visit.links, post)}
    <blockquote class="faint">
      <strong>Published text:</strong>
      <span dir="auto">${excerptOf(textOf(entry.comment), 2000)}</span>
    </blockquote>`;
}
