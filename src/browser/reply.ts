import { choose, field, fieldsOf } from "./page.ts";

/**
 * Keeps the form under the comment that it answers. Gives a function that puts it in its place
 * again, after running one that replaces the thread.
 */
export function followReplies(
  section: HTMLElement,
  form: HTMLFormElement,
): (replaceThread?: () => void) => void {
  const home = new Comment();
  form.before(home);

  function place(replaceThread?: () => void): void {
    const parent = fieldsOf(form).get("parent");
    const focused = document.activeElement;
    if (replaceThread) {
      home.after(form);
      replaceThread();
      if (parent) choose(parent);
    }
    const answered = section.querySelector(".postbag-thread [name=parent]:checked");
    const spot = answered?.closest("article") ?? home;
    if (spot.nextSibling !== form) spot.after(form);
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
  }

  section.addEventListener("change", () => place());
  // Arrow keys click radio buttons too, and must be able to go on to the next.
  section.addEventListener("click", ({ target, detail }) => {
    if (detail && target instanceof HTMLInputElement && target.name === "parent") {
      setTimeout(() => field(form, "comment")?.focus());
    }
  });
  return place;
}
