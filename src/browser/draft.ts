import { choose, field, fieldsOf } from "./page.ts";
import { keyOf, recall, remember } from "./storage.ts";

/** Brings back what was typed on this post and not sent. */
export function restoreDraft(section: HTMLElement, form: HTMLFormElement): void {
  const draft = new URLSearchParams(recall(keyOf("draft", section)));
  if (!draft.has("comment")) return;
  for (const name of ["comment", "name", "email", "url"]) {
    const input = field(form, name);
    if (input) input.value ||= draft.get(name) ?? "";
  }
  choose(draft.get("parent"));
}

export function saveDraft(section: HTMLElement, form: HTMLFormElement): void {
  const fields = fieldsOf(form);
  remember(keyOf("draft", section), fields.get("comment") ? String(fields) : "");
}
