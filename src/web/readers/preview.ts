import { ANONYMOUS } from "../../comments/form-fields.ts";
import { directionOf } from "../../comments/html/prose.ts";
import { renderMarkdown } from "../../comments/markdown/render-markdown.ts";
import { readLook } from "../../publishing/read-build.ts";
import { colourCode, hasCode } from "../../render/colour-code.ts";
import { inertHtml } from "../../render/inert.ts";
import { validateFields } from "../../render/refusal.ts";
import type { Handler } from "../handler.ts";
import { json, readForm } from "../http.ts";

/** Renders a preview of a reader's comment. It uses approval's renderer, which is too large for the browser. */
export const preview: Handler = async (request, visit) => {
  const typed = (await readForm(request)).get("comment") ?? "";
  const { markdown } = validateFields({ name: ANONYMOUS, markdown: typed });
  const rendered = renderMarkdown(markdown);
  const isColoured = hasCode(rendered) && (await readLook(visit)).highlight;
  return json({
    html: inertHtml(isColoured ? await colourCode(rendered) : rendered).text,
    dir: directionOf(rendered),
  });
};
