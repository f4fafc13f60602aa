import { followTheme, suitBackground } from "./dark.ts";
import { addRememberBox, restoreTyped, saveTyped } from "./draft.ts";
import { all, field, formIn } from "./page.ts";
import { refresh } from "./refresh.ts";
import { answeredBy, choose, placeForm, tieToForm } from "./reply.ts";
import { addPreview, preview, sendInPlace } from "./send.ts";
import { keyOf, recall, remember } from "./storage.ts";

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
    for (const old of all(form, "[type=button], [role=status], .postbag-remember")) old.remove();
    tieToForm(section, form);
    addRememberBox(form);
    addPreview(form);
    // The plain form has just gone through, and left its draft behind.
    if (location.hash === "#postbag-sent") {
      remember(keyOf("draft", section), "");
      history.replaceState(history.state, "", location.href.replace(/#.*/, "#comments"));
    }
    restoreTyped(section, form);
    placeForm(section);
  }
  // A link may lead to a comment that the page does not have yet.
  if (location.hash.startsWith("#comment-")) void refresh(section);
  else nearTheScreen.observe(section);
}

function isRadio(target: unknown): target is HTMLInputElement {
  return target instanceof HTMLInputElement && target.type === "radio";
}

/** For a reply button, or the one that cancels a reply. */
function answer(section: HTMLElement, form: HTMLFormElement, radio: HTMLInputElement): void {
  const next = radio.value ? field(form, "comment") : answeredBy(form);
  choose(section, radio.value);
  saveTyped(section, form);
  setTimeout(() => next?.focus());
}

/** Listeners stand on the document, where they outlast every page that a router swaps in. */
function on<K extends keyof DocumentEventMap>(
  type: K,
  listener: (section: HTMLElement, form: HTMLFormElement, event: DocumentEventMap[K]) => void,
): void {
  const relay = (event: DocumentEventMap[K]): void => {
    const target = event.target instanceof Element ? event.target : undefined;
    const section = target?.closest<HTMLElement>(".postbag");
    // Looking from the top would go through the whole thread at each key.
    const form = section && (target?.closest<HTMLFormElement>(".postbag-form") ?? formIn(section));
    if (form) listener(section, form, event);
  };
  document.addEventListener(type, relay, true);
}

// A site may load the script from its own layout too.
if (!("postbagStarted" in document)) {
  Object.assign(document, { postbagStarted: true });
  on("input", saveTyped);
  on("submit", sendInPlace);
  on("click", (section, form, { target }) => {
    if (target === form.querySelector("[type=button]")) void preview(section, form);
    if (isRadio(target)) answer(section, form, target);
  });
  on("keydown", (section, _form, event) => {
    const { target, key } = event;
    // Tab stops at only one radio button of a group, and these stand for links.
    if (key === "Tab")
      for (const radio of all(section, "[name=parent]:not(:checked)"))
        radio.setAttribute("name", "");
    if (key !== "Enter" || !isRadio(target)) return;
    // The browser would send the form.
    event.preventDefault();
    target.click();
  });
  const attributeFilter = ["data-postbag", "data-path"];
  new MutationObserver(look).observe(document, { subtree: true, childList: true, attributeFilter });
  if (document.querySelector(".postbag-thanks")) {
    remember(recall("sending"), "");
    remember("sending", "");
  }
  followTheme();
  look();
}
