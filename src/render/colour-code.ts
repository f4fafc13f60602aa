import type { Comment } from "../comments/comment.ts";
import { loadHighlighter } from "./highlighter.ts";

/** Whether a comment's HTML has a code block that names its language. */
export function hasCode(html: string): boolean {
  return html.includes('<pre><code class="language-');
}

/** Adds syntax highlighting, for display only: the result is no longer the safe HTML that thread files hold. */
export async function colourCode(html: string): Promise<string> {
  return hasCode(html) ? (await loadHighlighter())(html) : html;
}

/** Highlights the code in each comment. Returns the very same array if there is nothing to highlight. */
export async function colourComments(comments: Comment[]): Promise<Comment[]> {
  if (!comments.some(({ comment }) => hasCode(comment))) return comments;
  const highlight = await loadHighlighter();
  return comments.map((one) => ({ ...one, comment: highlight(one.comment) }));
}
