import { all, formIn } from "./page.ts";

/** Each comment's Reply button is a radio button of the form's field `parent`, so it works with no script. */
const REPLY_BUTTONS = ".postbag-thread [type=radio]";

/** Returns the Reply radio button of the comment that the form is under. Its value is that comment's id. */
export function replyButtonAbove(form: HTMLFormElement): HTMLInputElement | null | undefined {
  return form.closest(".postbag-comment")?.querySelector<HTMLInputElement>("[type=radio]");
}

/** Makes the form a reply to the comment with the id `parent`, or to none if the section lacks that comment. */
export function setReplyTarget(section: HTMLElement, parent?: string | null): void {
  for (const radio of section.querySelectorAll<HTMLInputElement>("[type=radio]")) {
    // The name is put back, since the handler of the Tab key takes it from every unchecked button.
    if (radio.value === parent) radio.name = "parent";
    radio.checked = radio.value === parent;
  }
  placeForm(section);
}

/** Binds the Reply buttons to this form, and gives it a unique id if another post on the page has taken its id. */
export function tieToForm(section: HTMLElement, form: HTMLFormElement): void {
  if (document.getElementById(form.id) !== form) form.id += String(Math.random());
  const radios = all(section, `${REPLY_BUTTONS}:not([form="${form.id}"])`);
  for (const radio of radios) radio.setAttribute("form", form.id);
}

/** Moves the form under the comment that it replies to, or back to the end of the section. */
export function placeForm(section: HTMLElement): void {
  const form = formIn(section);
  const focused = document.activeElement;
  const parentComment = section.querySelector(`${REPLY_BUTTONS}:checked`)?.closest("article");
  const anchor = parentComment ?? section.querySelector("#postbag-sent");
  if (!form || anchor?.nextElementSibling === form) return;
  anchor?.after(form);
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}
