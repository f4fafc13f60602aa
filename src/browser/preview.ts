import { announceNew } from "./page.ts";
import { ask } from "./requests.ts";
import { trusted } from "./trusted.ts";

/** Tells whether there is a preview to show. */
export async function showPreview(section: HTMLElement, comment: string): Promise<boolean> {
  const { html, dir } = await ask(section, "preview", new URLSearchParams({ comment }));
  const preview = section.querySelector(".postbag-preview");
  if (!preview || typeof html !== "string") return false;
  announceNew(Object.assign(preview, { innerHTML: trusted(html), dir }));
  return true;
}
