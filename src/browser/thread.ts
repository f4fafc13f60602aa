import { restoreDraft } from "./draft.ts";
import { formIn } from "./page.ts";
import { placeForm } from "./reply.ts";

export function replaceThread(section: HTMLElement, html: unknown): void {
  const thread = section.querySelector(".postbag-thread");
  if (typeof html !== "string" || !thread) return;
  placeForm(section, () => {
    thread.outerHTML = html;
    // The draft, or the page's address, may be about a comment that has only now come in.
    const form = formIn(section);
    if (form) restoreDraft(section, form);
    const target = document.getElementById(location.hash.slice(1));
    if (section.contains(target)) target?.scrollIntoView();
  });
}
