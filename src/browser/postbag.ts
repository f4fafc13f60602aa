import { showSent } from "./awaiting.ts";
import { restoreDraft, saveDraft } from "./draft.ts";
import { htmlIn } from "./page.ts";
import { followReplies } from "./reply.ts";
import { sendInPlace } from "./send.ts";

/* The optional script. The page works without it, so any part of it may fail. */

const section = document.querySelector<HTMLElement>(".postbag[data-path]");
if (section) void enhance(section, section.dataset.path ?? "");

async function enhance(section: HTMLElement, path: string): Promise<void> {
  const fresh = freshThread(path);
  const form = section.querySelector("form");
  const placeForm = form && followReplies(section, form);
  if (form) {
    sendInPlace(form, path, () => showSent(section, form, path));
    section.addEventListener("input", () => saveDraft(form, path));
    // The plain form has just gone through, and left its draft behind.
    if (location.hash === "#postbag-sent") {
      saveDraft(form, path);
      history.replaceState(null, "", "#comments");
    }
    restoreDraft(form, path);
    placeForm?.();
  }

  const html = await fresh;
  const thread = section.querySelector(".postbag-thread");
  if (html && thread) {
    const replace = (): void => {
      thread.outerHTML = html;
      // The draft, or the page's address, may be about a comment that has only now come in.
      if (form) restoreDraft(form, path);
      const target = document.getElementById(location.hash.slice(1));
      if (section.contains(target)) target?.scrollIntoView();
    };
    if (placeForm) placeForm(replace);
    else replace();
  }
  if (form) showSent(section, form, path);
}

/** Nothing, when the page is up to date or the API is away. */
async function freshThread(path: string): Promise<string | undefined> {
  try {
    const response = await fetch(`/postbag/api/thread?path=${encodeURIComponent(path)}`);
    return htmlIn(await response.json());
  } catch {
    return undefined;
  }
}
