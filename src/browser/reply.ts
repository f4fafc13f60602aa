import { all, formIn } from "./page.ts";

const REPLY_BUTTONS = ".postbag-thread [type=radio]";

/** Returns the Reply radio button of the comment that the form is under. Its value is that comment's id. */
export function replyButtonAbove(form: HTMLFormElement): HTMLInputElement | null | undefined {
  return form.closest(".postbag-comment")?.querySelector<HTMLInputElement>("[type=radio]");
}

/** Makes the form a reply to the comment with the id `parent`, or to none if the section lacks that comment. */
export function setReplyTarget(section: HTMLElement, parent?: string | null): void {
  for (const radio of section.querySelectorAll<HTMLInputElement>("[type=radio]")) {
    if (radio.value === parent) radio.name = "parent";
    radio.checked = radio.value === parent;
  }
  placeForm(section);
}

/** Binds the Reply buttons to this form. With two posts on a page, all would go to the first form. */
export function tieToForm(section: HTMLElement, form: HTMLFormElement): void {
  if (document.getElementById(form.id) !== form) form.id += String(Math.random());
  const radios = all(section, `${REPLY_BUTTONS}:not([form="${form.id}"])`);
  for (const radio of radios) radio.setAttribute("form", form.id);
}

/** Moves the form under the comment that it replies to, or back to the end of the section. */
export function placeForm(section: HTMLElement): void {
  const form = formIn(section);
  const focused = document.activeElement;
  const answered = section.querySelector(`${REPLY_BUTTONS}:checked`)?.closest("article");
  const spot = answered ?? section.querySelector("#postbag-sent");
  if (!form || spot?.nextElementSibling === form) return;
  spot?.after(form);
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}
