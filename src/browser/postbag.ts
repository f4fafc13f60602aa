import { followTheme, suitBackground } from "./dark.ts";
import { restoreDraft, saveDraft } from "./draft.ts";
import { all, field, formIn } from "./page.ts";
import { refresh } from "./refresh.ts";
import { placeForm } from "./reply.ts";
import { addPreview, sendInPlace, showPreview } from "./send.ts";

/* The optional script. The page works without it, so any part of it may fail. */

/** Which post each element was last seen to be for. A router may reuse one for another. */
const seen = new WeakMap<Element, string | undefined>();
const beingFilled = new WeakMap<Element, string | undefined>();

const nearTheScreen = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting || !(target instanceof HTMLElement)) continue;
      nearTheScreen.unobserve(target);
      void refresh(target);
    }
  },
  { rootMargin: "100%" },
);

function look(): void {
  for (const placeholder of all(document, "[data-postbag]")) {
    const { postbag } = placeholder.dataset;
    if ((seen.get(placeholder) ?? postbag) !== postbag) placeholder.replaceChildren();
    seen.set(placeholder, postbag);
    if (placeholder.firstElementChild) beingFilled.delete(placeholder);
    else if (beingFilled.get(placeholder) !== postbag) {
      beingFilled.set(placeholder, postbag);
      void import("./placeholder.ts").then(({ fillPlaceholder }) => fillPlaceholder(placeholder));
    }
  }
  for (const section of all(document, ".postbag[data-path]")) {
    const isPlain = formIn(section) && !section.querySelector(".postbag-preview");
    if (isPlain || seen.get(section) !== section.dataset.path) enhance(section);
    seen.set(section, section.dataset.path);
  }
}

/** Safe to repeat, since a router may bring back a copy of a section that was enhanced before. */
function enhance(section: HTMLElement): void {
  const form = formIn(section);
  suitBackground();
  if (form) {
    addPreview(form);
    // The plain form has just gone through, and left its draft behind.
    if (location.hash === "#postbag-sent") {
      saveDraft(section, form);
      history.replaceState(history.state, "", location.href.replace(/#.*/, "#comments"));
    }
    restoreDraft(section, form);
    placeForm(section);
  }
  // A link may lead to a comment that the page does not have yet.
  if (location.hash.startsWith("#comment-")) void refresh(section);
  else nearTheScreen.observe(section);
}

/** Listeners stand on the document, where they outlast every page that a router swaps in. */
function on<K extends keyof DocumentEventMap>(
  type: K,
  listener: (section: HTMLElement, form: HTMLFormElement, event: DocumentEventMap[K]) => void,
): void {
  const relay = (event: DocumentEventMap[K]): void => {
    const section =
      event.target instanceof Element && event.target.closest<HTMLElement>(".postbag");
    const form = section && formIn(section);
    if (form) listener(section, form, event);
  };
  document.addEventListener(type, relay, true);
}

// A site may load the script from its own layout too.
if (!("postbagStarted" in document)) {
  Object.assign(document, { postbagStarted: true });
  on("input", saveDraft);
  on("change", (section) => placeForm(section));
  on("submit", sendInPlace);
  on("click", (section, form, { target, detail }) => {
    if (target === form.querySelector("[type=button]")) void showPreview(section, form);
    // Arrow keys click radio buttons too, and must be able to go on to the next.
    if (detail && target instanceof HTMLInputElement && target.name === "parent") {
      setTimeout(() => field(form, "comment")?.focus());
    }
  });
  const attributeFilter = ["data-postbag", "data-path"];
  new MutationObserver(look).observe(document, { subtree: true, childList: true, attributeFilter });
  followTheme();
  look();
}
