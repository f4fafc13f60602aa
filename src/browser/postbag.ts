import { followTheme, adaptToBackground } from "./dark.ts";
import { addRememberBox, restoreTyped, saveTyped } from "./draft.ts";
import { loadPart } from "./load-part.ts";
import type * as placeholderPart from "./placeholder.ts";
import { all, field, formIn } from "./page.ts";
import { refresh } from "./refresh.ts";
import { replyButtonAbove, setReplyTarget, placeForm, tieToForm } from "./reply.ts";
import { addPreview, preview, sendInPlace } from "./send.ts";
import { keyOf, recall, remember } from "./storage.ts";

/* The entry point of the optional browser script. The page works without it, so any part of it may fail. */

/** The post that each element was for at the last scan. A client-side router may reuse it for another post. */
const lastPostOf = new WeakMap<Element, string | undefined>();
/** The post whose comments are being fetched for each empty placeholder, so that they are fetched once. */
const loadingPostOf = new WeakMap<Element, string | undefined>();

const nearViewport = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting || !(target instanceof HTMLElement)) continue;
      nearViewport.unobserve(target);
      void refresh(target);
    }
  },
  { rootMargin: "100%" },
);

const pageChanges = new MutationObserver(scanPage);

/** Runs at each change to the page. It fills empty placeholders, and enhances sections that are new. */
function scanPage(): void {
  // Otherwise a scan that throws halfway would be started again by its own changes, and freeze the page.
  pageChanges.disconnect();
  for (const placeholder of all(document, "[data-postbag]")) {
    const { postbag } = placeholder.dataset;
    // The attribute names a post. If it has changed, the content is another post's, and is thrown away.
    if ((lastPostOf.get(placeholder) ?? postbag) !== postbag) placeholder.replaceChildren();
    lastPostOf.set(placeholder, postbag);
    if (placeholder.firstElementChild) loadingPostOf.delete(placeholder);
    else if (loadingPostOf.get(placeholder) !== postbag) {
      loadingPostOf.set(placeholder, postbag);
      void loadPart<typeof placeholderPart>("placeholder").then(({ fillPlaceholder }) =>
        fillPlaceholder(placeholder),
      );
    }
  }
  for (const section of all(document, ".postbag[data-path]")) {
    const hasPlainForm = formIn(section) && !section.querySelector(".postbag-preview");
    if (hasPlainForm || lastPostOf.get(section) !== section.dataset.path) enhance(section);
    lastPostOf.set(section, section.dataset.path);
  }
  pageChanges.observe(document, {
    subtree: true,
    childList: true,
    attributeFilter: ["data-postbag", "data-path"],
  });
}

/** Adds the script's features to a section. Safe to repeat: a router may restore a copy of an enhanced one. */
function enhance(section: HTMLElement): void {
  const form = formIn(section);
  adaptToBackground();
  if (form) {
    for (const old of all(form, "[type=button], [role=status], .postbag-remember")) old.remove();
    tieToForm(section, form);
    addRememberBox(form);
    addPreview(form);
    // This hash means that the browser has just submitted the form itself, so the sent draft is still saved.
    if (location.hash === "#postbag-sent") {
      remember(keyOf("draft", section), "");
      history.replaceState(history.state, "", location.href.replace(/#.*/, "#comments"));
    }
    restoreTyped(section, form);
    placeForm(section);
  }
  // A link may lead to a comment that the page does not have yet.
  if (location.hash.startsWith("#comment-"))
    void refresh(section, !document.getElementById(location.hash.slice(1)));
  else nearViewport.observe(section);
}

function isRadio(target: unknown): target is HTMLInputElement {
  return target instanceof HTMLInputElement && target.type === "radio";
}

/** Handles a click on a Reply or Cancel button, which are radio buttons: moves the form, and then the focus. */
function onReplyButton(section: HTMLElement, form: HTMLFormElement, radio: HTMLInputElement): void {
  const toFocus = radio.value ? field(form, "comment") : replyButtonAbove(form);
  setReplyTarget(section, radio.value);
  saveTyped(section, form);
  setTimeout(() => toFocus?.focus());
}

/** Listens for an event in any comment section. It listens on the document, so it survives a router's swaps. */
function on<K extends keyof DocumentEventMap>(
  type: K,
  listener: (section: HTMLElement, form: HTMLFormElement, event: DocumentEventMap[K]) => void,
): void {
  const relay = (event: DocumentEventMap[K]): void => {
    const target = event.target instanceof Element ? event.target : undefined;
    const section = target?.closest<HTMLElement>(".postbag");
    // `closest` is tried first, since searching the section would scan the whole thread at each keystroke.
    const form = section && (target?.closest<HTMLFormElement>(".postbag-form") ?? formIn(section));
    if (form) listener(section, form, event);
  };
  document.addEventListener(type, relay, true);
}

// Starts only once, since a site may load the script from its own layout too.
if (!("postbagStarted" in document)) {
  Object.assign(document, { postbagStarted: true });
  on("input", saveTyped);
  on("submit", sendInPlace);
  on("click", (section, form, { target }) => {
    if (target === form.querySelector("[type=button]")) preview(section, form);
    if (isRadio(target)) onReplyButton(section, form, target);
  });
  on("keydown", (section, _form, event) => {
    const { target, key } = event;
    // Tab stops at only one radio button of a group. These act as links, so they are taken out of the group.
    if (key === "Tab")
      for (const radio of all(section, "[name=parent]:not(:checked)"))
        radio.setAttribute("name", "");
    if (key !== "Enter" || !isRadio(target)) return;
    // Enter on a Reply or Cancel button presses it. The browser would send the form instead.
    event.preventDefault();
    target.click();
  });
  if (document.querySelector(".postbag-thanks")) {
    // This is the thank-you page. "sending" holds the storage key of the draft that has now been sent.
    remember(recall("sending"), "");
    remember("sending", "");
  }
  followTheme();
  scanPage();
}
