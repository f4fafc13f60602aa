import type { Own, Remembered } from "./records.ts";
import { all, announceNew, element, formIn } from "../page.ts";
import { trusted } from "../trusted.ts";

export type Labels = NonNullable<Remembered["labels"]>;

/** One of the reader's own comments on the page: `box` has any unpublished text, and `row` takes its buttons. */
export interface Shown {
  box: HTMLElement;
  row: HTMLElement;
}

export function commentIn(section: HTMLElement, id = ""): HTMLElement | null {
  return section.querySelector(`[id="comment-${CSS.escape(id)}"]`);
}

export function clearOwn(section: HTMLElement): void {
  for (const shown of all(section, ".postbag-own")) shown.remove();
}

/** Shows a reader's own comment, with any text that awaits moderation. Returns undefined if not shown. */
export function showOwn(section: HTMLElement, own: Own, labels?: Labels): Shown | undefined {
  // `triedAt` is set until the server confirms the comment, which may never have been sent.
  if (own.triedAt) return undefined;
  // Only a published comment has an id.
  if (!own.id) {
    const named = { ...own, name: own.name.trim() || (labels?.anonymous ?? "") };
    return showWaiting(section, named, labels?.awaiting ?? formIn(section)?.dataset.awaiting);
  }
  const article = commentIn(section, own.id)?.querySelector(":scope > article");
  if (!article) return undefined;
  const [row, box] = [element("div", "postbag-actions"), element("div", "")];
  if (own.isEdited) box.append(appendPendingText(element("div", ""), own, labels?.editAwaiting));
  // A closed post's comments have no footer.
  const footer = article.querySelector("footer") ?? article.appendChild(element("footer", ""));
  footer.appendChild(element("div", "postbag-own")).append(row, box);
  announceNew(box);
  return { box, row };
}

/** Shows an unpublished comment where it will appear: under its parent, or at the thread's newest end. */
function showWaiting(section: HTMLElement, own: Own, note?: string): Shown {
  const parent = commentIn(section, own.parent);
  // In a thread with the newest first, a top-level comment goes into the list, right after the pinned ones.
  const list = parent ? null : section.querySelector("[data-order=newest] > .postbag-list");
  const box = element(list ? "li" : "div", "postbag-own");
  box.append(withInertText(element("b", ""), own.name), " ");
  const row = appendPendingText(box, own, note).appendChild(element("div", "postbag-actions"));
  const firstUnpinned = list?.querySelector(":scope > :not(:has(> article .postbag-pinned))");
  if (list) list.insertBefore(box, firstUnpinned ?? null);
  else (parent ?? section.querySelector(".postbag-thread"))?.append(box);
  announceNew(box);
  return { box, row };
}

function appendPendingText(box: HTMLElement, { markdown, html }: Own, note?: string): HTMLElement {
  const text = withInertText(element("div", "postbag-text"), markdown);
  Object.assign(text, { dir: "auto" }, html && { innerHTML: trusted(html) });
  box.classList.add("postbag-awaiting");
  box.append(element("span", "postbag-note", note), text);
  return box;
}

/** Appends text with each sign such as `{` or `$` in its own span, so the site's scripts do not act on it. */
function withInertText(parent: HTMLElement, text: string): HTMLElement {
  parent.append(...text.split(/([{}[$\\`])/).map((part) => element("span", "", part)));
  return parent;
}

/** Returns the section's live region for screen readers. It must be on the page before it is given any text. */
export function announcerOf(section: HTMLElement): HTMLElement {
  return (
    section.querySelector(".postbag-announcer") ??
    section.appendChild(Object.assign(element("p", "postbag-announcer"), { role: "status" }))
  );
}

/** Focuses an element that is not normally focusable, and scrolls it into view. */
export function focusOn(target: HTMLElement | null | undefined): void {
  if (!target) return;
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block: "nearest" });
}
