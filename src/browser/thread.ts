import { restoreTyped } from "./draft.ts";
import { all, announceNew, formIn } from "./page.ts";
import { answeredBy, choose, tieToForm } from "./reply.ts";
import { trusted } from "./trusted.ts";

/* Loads only for a thread that has changed since the page was built. */

/** The browser has gone to a linked comment already, unless that has only now come in. */
export function showChanges(section: HTMLElement, html: unknown, scrolledTo: number): void {
  const mayScroll = !linkedIn(section) && scrollY === scrolledTo;
  replaceThread(section, html);
  const linked = linkedIn(section);
  if (mayScroll) linked?.scrollIntoView();
  if (linked && document.activeElement === document.body) startTabbingAt(linked);
}

/** As the browser does for the element that a link leads to. */
function startTabbingAt(comment: HTMLElement): void {
  comment.tabIndex = -1;
  comment.focus({ preventScroll: true });
  comment.blur();
  comment.removeAttribute("tabindex");
}

/** Leaves the reader where they are, with their focus, their reply and the mark on a linked comment. */
export function replaceThread(section: HTMLElement, html: unknown): void {
  const thread = section.querySelector(".postbag-thread");
  if (typeof html !== "string" || !thread) return;
  const form = formIn(section);
  const parent = form && answeredBy(form)?.value;
  const [restoreView, restoreFocus] = [noteView(section), noteFocus()];

  choose(section);
  thread.outerHTML = trusted(html);
  if (form) {
    tieToForm(section, form);
    // The draft may answer a comment that has only now come in.
    if (parent) choose(section, parent);
    else restoreTyped(section, form);
  }
  markLinked(section);
  announceNew(section);
  restoreFocus();
  restoreView();
}

function linkedIn(section: HTMLElement): HTMLElement | undefined {
  return all(section, ".postbag-comment").find(({ id }) => `#${id}` === location.hash);
}

/** A new element is not the page's `:target`, whatever its id. */
function markLinked(section: HTMLElement): void {
  const classes = linkedIn(section)?.classList;
  classes?.add("postbag-linked");
  addEventListener("hashchange", () => classes?.remove("postbag-linked"), { once: true });
}

/** Gives what puts the first comment on the screen back in its place. Browsers do so only for the same element. */
function noteView(section: HTMLElement): () => void {
  const topOf = (one: Element): number => one.getBoundingClientRect().top;
  const shown = all(section, ".postbag-comment, .postbag-form").map((one) => ({
    id: one.id,
    top: topOf(one),
  }));
  const linked = shown.filter(
    ({ id, top }) => `#${id}` === location.hash && top >= -1 && top < innerHeight,
  );
  const anchors = topOf(section) < 0 ? [...linked, ...shown.filter(({ top }) => top >= -1)] : [];
  return () => {
    for (const { id, top } of anchors) {
      const anchor = document.getElementById(id);
      if (!anchor) continue;
      scrollBy({ top: topOf(anchor) - top, behavior: "instant" });
      return;
    }
  };
}

/** Gives what puts the focus on the same link or button of the same comment. */
function noteFocus(): () => void {
  const focused = document.activeElement;
  const id = focused?.closest(".postbag-comment")?.id ?? "";
  const controls = (): HTMLElement[] =>
    all(document.getElementById(id) ?? new DocumentFragment(), ":scope > article :is(a, input)");
  const index = controls().findIndex((control) => control === focused);
  return () => controls()[index]?.focus({ preventScroll: true });
}
