import { element, field } from "./page.ts";
import { replyButtonAbove, setReplyTarget } from "./reply.ts";
import { keyOf, recall, remember } from "./storage.ts";

/* Saves the form in localStorage as query strings: a draft for each post, and the reader's details as "me". */

const DETAILS = ["name", "email", "url"];

export function addRememberBox(form: HTMLFormElement): void {
  const label = element(
    "label",
    "postbag-notify postbag-remember",
    ` ${form.dataset.remember ?? ""}`,
  );
  label.prepend(Object.assign(element("input", ""), { type: "checkbox", checked: recall("me") }));
  form.querySelector(".postbag-buttons")?.before(label);
}

function fillIn(form: HTMLFormElement, saved: URLSearchParams): void {
  for (const name of ["comment", ...DETAILS]) {
    const input = field(form, name);
    if (input) input.value ||= saved.get(name) ?? "";
  }
}

export function restoreTyped(section: HTMLElement, form: HTMLFormElement): void {
  const saved = new URLSearchParams(`${recall(keyOf("draft", section))}&${recall("me")}`);
  fillIn(form, saved);
  const notify = field(form, "notify");
  if (notify) notify.checked ||= saved.has("notify");
  if (saved.has("comment")) setReplyTarget(section, saved.get("parent"));
}

/** Saves the form. `event` is the input event that calls for it, which may come from “Remember me”. */
export function saveTyped(section: HTMLElement, form: HTMLFormElement, event?: Event): void {
  const valuesOf = (names: string[]): string =>
    String(new URLSearchParams(names.map((name) => [name, field(form, name)?.value ?? ""])));
  const checkbox = form.querySelector<HTMLInputElement>(".postbag-remember input");
  const wasToggled = event?.target === checkbox;
  // Another tab may have changed "me". So ticking fills the form from it, and the box is unticked if it is gone.
  if (wasToggled && checkbox?.checked) fillIn(form, new URLSearchParams(recall("me")));
  if (!wasToggled && checkbox && !recall("me")) checkbox.checked = false;
  // A ticked box stores the details under "me", and unticking erases them. Otherwise the draft holds them.
  const writesToMe = wasToggled || checkbox?.checked;
  if (writesToMe) remember("me", checkbox?.checked ? valuesOf(DETAILS) : "");
  const draftFields = valuesOf(writesToMe ? ["comment"] : ["comment", ...DETAILS]);
  const parent = encodeURIComponent(replyButtonAbove(form)?.value ?? "");
  const draft = `${draftFields}&parent=${parent}${field(form, "notify")?.checked ? "&notify" : ""}`;
  remember(keyOf("draft", section), field(form, "comment")?.value ? draft : "");
}

/** Clears the form and the draft, once the comment has reached the server. */
export function clearTyped(section: HTMLElement, form: HTMLFormElement): void {
  for (const input of [field(form, "comment"), field(form, "proof")]) if (input) input.value = "";
  setReplyTarget(section);
  saveTyped(section, form);
}
