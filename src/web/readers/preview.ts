import { directionOf } from "../../comments/direction.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import { renderMarkdown } from "../../comments/markdown.ts";
import { checkWording } from "../../moderation/check-wording.ts";
import type { Handler } from "../handler.ts";
import { readForm } from "../request.ts";
import { json } from "../response.ts";

/** The same renderer as at approval, which is too large to send to the browser. */
export const preview: Handler = async (request) => {
  const typed = (await readForm(request)).get("comment") ?? "";
  const { markdown } = checkWording({ name: ANONYMOUS, markdown: typed });
  const rendered = renderMarkdown(markdown);
  return json({ html: rendered, dir: directionOf(rendered) });
};
