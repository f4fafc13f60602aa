import { choose, fieldsOf, formIn } from "./page.ts";

/** Keeps the form under the comment that it answers, also while the thread is replaced. */
export function placeForm(section: HTMLElement, replaceThread?: () => void): void {
  const form = formIn(section);
  const home = section.querySelector("#postbag-sent");
  const focused = document.activeElement;
  if (!form || !home) return replaceThread?.();
  if (replaceThread) {
    const parent = fieldsOf(form).get("parent");
    home.after(form);
    replaceThread();
    if (parent) choose(parent);
  }
  const answered = section.querySelector(".postbag-thread [name=parent]:checked");
  const spot = answered?.closest("article") ?? home;
  if (spot.nextElementSibling !== form) spot.after(form);
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}
