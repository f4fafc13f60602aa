import { keepDraft } from "./draft.ts";
import { htmlIn } from "./page.ts";
import { followReplies } from "./reply.ts";
import { sendInPlace } from "./send.ts";
import { showSent } from "./sent.ts";

/* The optional script. The page works without it, so any part of it may fail. */

const section = document.querySelector<HTMLElement>(".postbag[data-path]");
if (section) void enhance(section, section.querySelector("form"));

async function enhance(section: HTMLElement, form: HTMLFormElement | null): Promise<void> {
  const path = section.dataset.path ?? "";
  const fresh = freshThread(path);
  const placeForm = form && followReplies(section, form);
  const redraw = (html?: string): void => {
    const thread = section.querySelector(".postbag-thread");
    const replace = (): void => {
      if (thread && html) thread.outerHTML = html;
    };
    if (placeForm && html) placeForm(replace);
    else replace();
    if (form) showSent(section, form, path);
  };
  if (form) {
    sendInPlace(form, path, redraw);
    keepDraft(form, path, () => placeForm?.());
  }

  const html = await fresh;
  redraw(html);
  // The link may lead to a comment that has only now come in.
  const target = html && document.getElementById(location.hash.slice(1));
  if (target && section.contains(target)) target.scrollIntoView();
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
