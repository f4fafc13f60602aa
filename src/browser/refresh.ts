import { restoreDraft } from "./draft.ts";
import { formIn } from "./page.ts";
import { placeForm } from "./reply.ts";
import { ask } from "./requests.ts";
import { keyOf, recall } from "./storage.ts";

/** Shows what has changed since the page was built, and the reader's own comments. */
export async function refresh(section: HTMLElement): Promise<void> {
  const { path = "" } = section.dataset;
  // One answer serves the whole site, so a CDN nearly always has it.
  const { changed } = await ask(section, "thread");
  const version: unknown =
    changed instanceof Object ? new Map(Object.entries(changed)).get(path) : "";
  const { html } =
    typeof version === "string"
      ? await ask(section, `thread?path=${encodeURIComponent(path)}&v=${version}`)
      : {};
  const thread = section.querySelector(".postbag-thread");
  if (path !== section.dataset.path) return;
  if (typeof html === "string" && thread) {
    placeForm(section, () => {
      thread.outerHTML = html;
      // The draft, or the page's address, may be about a comment that has only now come in.
      const form = formIn(section);
      if (form) restoreDraft(section, form);
      const target = document.getElementById(location.hash.slice(1));
      if (section.contains(target)) target?.scrollIntoView();
    });
  }
  if (recall(keyOf("sent", section))) (await import("./awaiting.ts")).showSent(section);
}
