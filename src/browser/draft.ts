import { choose, field, fieldsOf, recall, remember } from "./page.ts";

/** Brings back what was typed on this post and not sent. */
export function restoreDraft(form: HTMLFormElement, path: string): void {
  const draft = new URLSearchParams(recall(`draft:${path}`));
  if (!draft.has("comment")) return;
  for (const name of ["comment", "name", "email", "url"]) {
    const input = field(form, name);
    if (input) input.value ||= draft.get(name) ?? "";
  }
  choose(draft.get("parent"));
}

export function saveDraft(form: HTMLFormElement, path: string): void {
  const fields = fieldsOf(form);
  remember(`draft:${path}`, fields.get("comment") ? String(fields) : "");
}
