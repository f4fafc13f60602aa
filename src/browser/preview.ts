import { announceNew } from "./page.ts";
import { callApi } from "./requests.ts";
import { trusted } from "./trusted.ts";

/** Has the API render a comment's Markdown, and shows the result in the form. Returns whether that worked. */
export async function showPreview(section: HTMLElement, comment: string): Promise<boolean> {
  const { html, dir } = await callApi(section, "preview", new URLSearchParams({ comment }));
  const preview = section.querySelector(".postbag-preview");
  if (!preview || typeof html !== "string") return false;
  announceNew(Object.assign(preview, { innerHTML: trusted(html), dir }));
  return true;
}
