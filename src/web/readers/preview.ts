import { ANONYMOUS, checkWording } from "../../comments/form-fields.ts";
import { renderMarkdown } from "../../comments/markdown.ts";
import { type Handler, routes } from "../handler.ts";
import { forPrograms, json } from "../json-reply.ts";
import { readForm } from "../request.ts";

/** The same renderer as at approval, which is too large to send to the browser. */
export const preview: Handler = forPrograms(
  routes({
    "POST /postbag/api/preview": async (request) => {
      const typed = (await readForm(request)).get("comment") ?? "";
      const { markdown } = checkWording({ name: ANONYMOUS, markdown: typed });
      return json({ html: renderMarkdown(markdown) });
    },
  }),
);
