import { all, formIn } from "./page.ts";

const REPLY_BUTTONS = ".postbag-thread [type=radio]";

/** The reply button of the comment under which the form stands. */
export function answeredBy(form: HTMLFormElement): HTMLInputElement | null | undefined {
  return form.closest(".postbag-comment")?.querySelector<HTMLInputElement>("[type=radio]");
}

/** Makes the form a reply to this comment, or to none if it is not in the section. */
export function choose(section: HTMLElement, parent?: string | null): void {
  for (const radio of section.querySelectorAll<HTMLInputElement>("[type=radio]")) {
    if (radio.value === parent) radio.name = "parent";
    radio.checked = radio.value === parent;
  }
  placeForm(section);
}

/** A theme may put a second post on the page, whose reply buttons would go to the first one's form. */
export function tieToForm(section: HTMLElement, form: HTMLFormElement): void {
  if (document.getElementById(form.id) !== form) form.id += String(Math.random());
  const radios = all(section, `${REPLY_BUTTONS}:not([form="${form.id}"])`);
  for (const radio of radios) radio.setAttribute("form", form.id);
}

/** Keeps the form under the comment that it answers. */
export function placeForm(section: HTMLElement): void {
  const form = formIn(section);
  const focused = document.activeElement;
  const answered = section.querySelector(`${REPLY_BUTTONS}:checked`)?.closest("article");
  const spot = answered ?? section.querySelector("#postbag-sent");
  if (!form || spot?.nextElementSibling === form) return;
  spot?.after(form);
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}
