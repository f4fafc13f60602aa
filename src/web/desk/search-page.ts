import escapeHtml from "escape-html";
import { html, type Content } from "../../base/html.ts";
import { commentsOf, nameOf, type Comment } from "../../comments/comment.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import type { Post } from "../../comments/posts.ts";
import { readThread } from "../../publishing/commit.ts";
import { allLiveComments } from "../../publishing/live-thread.ts";
import { readAuthor, readPosts } from "../../publishing/read-build.ts";
import { dayOf, deskPage, paged, postFilter, type DeskHandler, type DeskVisit } from "./frame.ts";

/** The moderator's search of published comments. It reads git for one post, or the built site for all posts. */
export const searchPage: DeskHandler = async (visit) => {
  const { fields } = visit;
  const posts = await readPosts(visit);
  const post = posts.find(fields.get("path") ?? "");
  const thread = post && (await readThread(visit, posts.fileOf(post.path)));
  const candidates = thread
    ? commentsOf(thread).map((comment) => ({ post, comment }))
    : await allLiveComments(visit, posts.all());
  const search = fields.get("q") ?? "";
  const words = comparableText(search).split(/\s+/);
  const author = await readAuthor(visit);
  const matches = candidates
    .map((one) => ({ ...one, comment: { ...one.comment, name: nameOf(one.comment, author) } }))
    .filter(({ comment }) => !comment.deleted && mentions(comment, words))
    .sort((a, b) => (a.comment.date < b.comment.date ? 1 : -1));
  const { shown, links: pageLinks } = paged(matches, visit.links.desk("published"), fields);
  const content = html`
    <form role="search">
      ${postFilter(posts.newestFirst(), post?.path ?? "")}
      <div class="row">
        <label>Words or name <input type="search" name="q" value="${search}" dir="auto" /></label>
        <button>Find</button>
      </div>
    </form>
    ${shown.length > 0 ? shown.map((one) => card(visit, one)) : html`<p>No comments were found.</p>`}
    ${pageLinks}
  `;
  return deskPage(visit, `Published (${matches.length.toLocaleString("en")})`, content);
};

/** Escapes plain text, so that it can be compared with a comment's HTML. */
function comparableText(text: string): string {
  return comparableHtml(escapeHtml(text));
}

/** Evens out case, Unicode form and quote marks, which in a comment's HTML may or may not be entities. */
function comparableHtml(markup: string): string {
  return markup.replaceAll("&#39;", "'").replaceAll("&quot;", '"').normalize().toLowerCase();
}

function mentions({ id, name = "", url = "", comment }: Comment, words: string[]): boolean {
  const details = comparableText(`${id} ${name} ${url}`);
  const textWithoutTags = comparableHtml(comment.replace(/<[^<>]*>/g, ""));
  return words.every((word) => details.includes(word) || textWithoutTags.includes(word));
}

function card(visit: DeskVisit, { post, comment }: { post: Post; comment: Comment }): Content {
  const url = visit.links.published(post.path, comment.id);
  return html`<article class="card">
    <h2 dir="auto">${comment.name}</h2>
    <p class="faint">${dayOf(comment.date, visit.clock)} on <bdi>${post.title}</bdi></p>
    <p dir="auto">${excerptOf(comment.comment, 200)}</p>
    <a class="roomy" href="${url}">Reply, edit or remove</a>
  </article>`;
}
