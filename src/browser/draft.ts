import { element, field } from "./page.ts";
import { replyButtonAbove, setReplyTarget } from "./reply.ts";
import { keyOf, recall, remember } from "./storage.ts";

/* Saves the form in localStorage: a draft for each post and, under "me", the reader's details if they ask. */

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
  if (saved.has("comment")) setReplyTarget(section, saved.get("parent"));
}

/** Saves the draft. The reader's details go under "me" if “Remember me” is ticked, or else into the draft. */
export function saveTyped(section: HTMLElement, form: HTMLFormElement, event?: Event): void {
  const valuesOf = (names: string[]): string =>
    String(new URLSearchParams(names.map((name) => [name, field(form, name)?.value ?? ""])));
  const checkbox = form.querySelector<HTMLInputElement>(".postbag-remember input");
  const wasToggled = event?.target === checkbox;
  // Another tab may have been told to remember, or to forget, since this one was opened.
  if (wasToggled && checkbox?.checked) fillIn(form, new URLSearchParams(recall("me")));
  if (!wasToggled && checkbox && !recall("me")) checkbox.checked = false;
  const updatesMe = wasToggled || checkbox?.checked;
  if (updatesMe) remember("me", checkbox?.checked ? valuesOf(DETAILS) : "");
  const typed = valuesOf(updatesMe ? ["comment"] : ["comment", ...DETAILS]);
  const draft = `${typed}&parent=${encodeURIComponent(replyButtonAbove(form)?.value ?? "")}`;
  remember(keyOf("draft", section), field(form, "comment")?.value ? draft : "");
}

/** Clears the form and the draft, once the comment has reached the server. */
export function clearTyped(section: HTMLElement, form: HTMLFormElement): void {
  for (const sent of [field(form, "comment"), field(form, "proof")]) if (sent) sent.value = "";
  setReplyTarget(section);
  saveTyped(section, form);
}
