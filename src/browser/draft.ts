import { element, field } from "./page.ts";
import { answeredBy, choose } from "./reply.ts";
import { keyOf, recall, remember } from "./storage.ts";

/* What the browser keeps of the form: an unsent draft for each post, and on request who writes. */

const WHO = ["name", "email", "url"];

export function addRememberBox(form: HTMLFormElement): void {
  const label = element(
    "label",
    "postbag-notify postbag-remember",
    ` ${form.dataset.remember ?? ""}`,
  );
  label.prepend(Object.assign(element("input", ""), { type: "checkbox", checked: recall("me") }));
  form.querySelector(".postbag-buttons")?.before(label);
}

function fillIn(form: HTMLFormElement, kept: URLSearchParams): void {
  for (const name of ["comment", ...WHO]) {
    const input = field(form, name);
    if (input) input.value ||= kept.get(name) ?? "";
  }
}

export function restoreTyped(section: HTMLElement, form: HTMLFormElement): void {
  const kept = new URLSearchParams(`${recall(keyOf("draft", section))}&${recall("me")}`);
  fillIn(form, kept);
  if (kept.has("comment")) choose(section, kept.get("parent"));
}

export function saveTyped(section: HTMLElement, form: HTMLFormElement, event?: Event): void {
  const valuesOf = (names: string[]): string =>
    String(new URLSearchParams(names.map((name) => [name, field(form, name)?.value ?? ""])));
  const box = form.querySelector<HTMLInputElement>(".postbag-remember input");
  const isOnBox = event?.target === box;
  // Another tab may have been told to remember, or to forget, since this one was opened.
  if (isOnBox && box?.checked) fillIn(form, new URLSearchParams(recall("me")));
  if (!isOnBox && box && !recall("me")) box.checked = false;
  const isAboutMe = isOnBox || box?.checked;
  if (isAboutMe) remember("me", box?.checked ? valuesOf(WHO) : "");
  const typed = valuesOf(isAboutMe ? ["comment"] : ["comment", ...WHO]);
  const draft = `${typed}&parent=${encodeURIComponent(answeredBy(form)?.value ?? "")}`;
  remember(keyOf("draft", section), field(form, "comment")?.value ? draft : "");
}

/** For a comment that has arrived. */
export function clearTyped(section: HTMLElement, form: HTMLFormElement): void {
  for (const sent of [field(form, "comment"), field(form, "proof")]) if (sent) sent.value = "";
  choose(section);
  saveTyped(section, form);
}
