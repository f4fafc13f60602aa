import { html, type Content } from "../../base/html.ts";
import { textOf } from "../../base/json.ts";
import { messageOf, type Problem } from "../../base/problem.ts";
import { cleanText } from "../../base/text.ts";
import { excerptOf } from "../../comments/excerpt.ts";
import type { PostList } from "../../comments/posts.ts";
import type { Submission } from "../../comments/submission.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { readThread } from "../../publishing/read-change-write.ts";
import { clockOf } from "../clock.ts";
import type { Visit } from "../handler.ts";
import { keptText, notice, page, postLine } from "../page.ts";
import { sessionFooter, tokenField, type Session } from "./session.ts";
import {
  commentText,
  reasonField,
  replyField,
  senderLine,
  warnings,
  wordingFields,
} from "./submission-view.ts";

/** Otherwise Enter, or a password manager that submits by itself, would press Approve. */
const NO_DEFAULT_BUTTON = html`<input type="submit" disabled hidden />`;

interface FormState {
  id: string;
  /** Missing when the store is down. The form is then made of `typed` alone. */
  submission?: Submission;
  session?: Session;
  /** What the moderator sent, and why it did not go through. */
  typed?: URLSearchParams;
  problem?: Problem;
}

export async function moderationForm(
  visit: Visit,
  { id, submission, session, typed, problem }: FormState,
): Promise<Response> {
  const wording = {
    name: typed?.get("name") ?? submission?.name ?? "",
    url: typed?.get("url") ?? submission?.url,
    markdown: typed?.get("comment") ?? submission?.markdown ?? "",
  };
  const isEdited = cleanText(wording.markdown) !== submission?.markdown;
  const content = html`
    ${notice(visit.host.caution)}
    ${notice(problem && `${problem.message}\nThe comment is still waiting, and your edits are below.`, "bad")}
    ${submission && warnings({ ...submission, ...wording }, visit)}
    <form method="post" action="${visit.links.to("approve")}">
      ${NO_DEFAULT_BUTTON} <input type="hidden" name="id" value="${id}" />
      ${submission && (await placeOf(visit, submission, typed?.get("path") ?? submission.path))}
      ${
        submission &&
        html`<article class="card">
          <h2 dir="auto">${submission.name}</h2>
          ${senderLine(submission, await clockOf(visit))}
          ${!isEdited && commentText(submission.html)}
        </article>`
      }
      ${!session && tokenField} ${wordingFields(wording)}
      ${submission?.overflow && keptText("The rest, which will not be published", submission.overflow)}
      <details ${["reply", "reason", "block"].some((name) => typed?.get(name)) && "open"}>
        <summary>Reply, give a reason, or block</summary>
        ${replyField(typed)} ${reasonField(visit.settings, typed)}
        <label class="tick">
          <input type="checkbox" name="block" ${typed?.has("block") && "checked"} />
          When rejecting, block this sender too
        </label>
      </details>
      <div class="actions pinned">
        <button class="yes">Approve</button>
        <button class="no" formaction="${visit.links.to("reject")}">Reject</button>
      </div>
    </form>
    ${session && sessionFooter(visit.links)}
  `;
  return page("New comment", content, { status: problem?.status, headers: session?.headers });
}

/** The post and the parent comment. Failing to look them up must not keep the form away. */
async function placeOf(visit: Visit, submission: Submission, path: string): Promise<Content> {
  try {
    const posts = await readPosts(visit);
    const post = posts.find(submission.path);
    if (!post) return postChooser(posts, submission.path, path);
    return [
      postLine(visit.links, post),
      submission.parent && (await parentOf(visit, posts.fileOf(post.path), submission.parent)),
    ];
  } catch (error) {
    const cause = messageOf(error);
    return [
      submission.post && postLine(visit.links, submission.post),
      !submission.notes.includes(cause) && notice(cause),
    ];
  }
}

function postChooser(posts: PostList, missing: string, chosen: string): Content {
  const options = posts
    .newestFirst()
    .map(
      ({ path, title }) =>
        html`<option value="${path}" ${path === chosen && "selected"}>${title} (${path})</option>`,
    );
  return html`<label>
    Post
    <select name="path">
      <option value="${missing}">Choose one: “${missing}” is not in the post list</option>
      ${options}
    </select>
  </label>`;
}

async function parentOf(visit: Visit, file: string, id: string): Promise<Content> {
  const parent = (await readThread(visit, file)).entries.get(id);
  if (!parent)
    return notice("It answers a comment that is not in this thread, so it will stand by itself.");
  const name = parent.deleted ? "a removed comment" : textOf(parent.name) || "the author";
  return html`<blockquote class="faint">
    <strong>In reply to <bdi>${name}</bdi>:</strong>
    <span dir="auto">${excerptOf(textOf(parent.comment), 400)}</span>
  </blockquote>`;
}
