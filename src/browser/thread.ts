import { restoreTyped } from "./draft.ts";
import { all, announceNew, formIn } from "./page.ts";
import { replyButtonAbove, setReplyTarget, tieToForm } from "./reply.ts";
import { trusted } from "./trusted.ts";

/* Swaps in a post's current comments. It loads only when they may have changed since the page was built. */

/** Shows the new thread. Scrolls to a linked comment only if that is new and the reader has not scrolled. */
export function showChanges(section: HTMLElement, html: unknown, scrolledTo: number): void {
  const mayScroll = !linkedIn(section) && scrollY === scrolledTo;
  replaceThread(section, html);
  const linked = linkedIn(section);
  if (mayScroll) linked?.scrollIntoView();
  if (linked && document.activeElement === document.body) startTabbingAt(linked);
}

/** Makes the next Tab start from this comment, as the browser does for the target of a link. */
function startTabbingAt(comment: HTMLElement): void {
  comment.tabIndex = -1;
  comment.focus({ preventScroll: true });
  comment.blur();
  comment.removeAttribute("tabindex");
}

/** Replaces the thread's HTML. Keeps the scroll position, focus, reply target and linked comment's mark. */
export function replaceThread(section: HTMLElement, html: unknown): void {
  const thread = section.querySelector(".postbag-thread");
  if (typeof html !== "string" || !thread) return;
  const form = formIn(section);
  const parentId = form && replyButtonAbove(form)?.value;
  const [restoreScroll, restoreFocus] = [saveScroll(section), saveFocus()];

  // The form may be under a comment, so it is first moved out of the thread.
  setReplyTarget(section);
  thread.outerHTML = trusted(html);
  if (form) {
    tieToForm(section, form);
    // The saved draft may be a reply to a comment that the page did not have until now.
    if (parentId) setReplyTarget(section, parentId);
    else restoreTyped(section, form);
  }
  markLinked(section);
  announceNew(section);
  restoreFocus();
  restoreScroll();
}

function linkedIn(section: HTMLElement): HTMLElement | undefined {
  return all(section, ".postbag-comment").find(({ id }) => `#${id}` === location.hash);
}

/** Highlights the linked comment with a class, since a new element is never the `:target`, whatever its id. */
function markLinked(section: HTMLElement): void {
  const classes = linkedIn(section)?.classList;
  classes?.add("postbag-linked");
  addEventListener("hashchange", () => classes?.remove("postbag-linked"), { once: true });
}

/** Returns a function that restores the scroll position. Browsers' own anchoring fails on replaced elements. */
function saveScroll(section: HTMLElement): () => void {
  const topOf = (one: Element): number => one.getBoundingClientRect().top;
  const places = all(section, ".postbag-comment, .postbag-form").map((one) => ({
    id: one.id,
    top: topOf(one),
  }));
  const linked = places.filter(
    ({ id, top }) => `#${id}` === location.hash && top >= -1 && top < innerHeight,
  );
  // The anchor is held in place: the linked comment if it is in view, or else the first element that starts in
  // or below the viewport and still exists. None is needed until the section's top is scrolled past.
  const anchors = topOf(section) < 0 ? [...linked, ...places.filter(({ top }) => top >= -1)] : [];
  return () => {
    for (const { id, top } of anchors) {
      const anchor = document.getElementById(id);
      if (!anchor) continue;
      scrollBy({ top: topOf(anchor) - top, behavior: "instant" });
      return;
    }
  };
}

/** Returns a function that puts the focus back on the same link or button of the same comment. */
function saveFocus(): () => void {
  const focused = document.activeElement;
  const id = focused?.closest(".postbag-comment")?.id ?? "";
  const controls = (): HTMLElement[] =>
    all(document.getElementById(id) ?? new DocumentFragment(), ":scope > article :is(a, input)");
  const index = controls().findIndex((control) => control === focused);
  return () => controls()[index]?.focus({ preventScroll: true });
}
