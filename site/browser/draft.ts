import { choose, field, fieldsOf, recall, remember } from "./page.ts";

/** Brings back what was typed on this post and not sent, and saves it as it changes. */
export function keepDraft(form: HTMLFormElement, path: string, onRestored: () => void): void {
  const draft = new URLSearchParams(recall(`draft:${path}`));
  if (draft.has("comment")) {
    for (const name of ["comment", "name", "email", "url"]) {
      const input = field(form, name);
      if (input) input.value ||= draft.get(name) ?? "";
    }
    choose(draft.get("parent"));
    onRestored();
  }
  form.closest(".postbag")?.addEventListener("input", () => saveDraft(form, path));
}

export function saveDraft(form: HTMLFormElement, path: string): void {
  const fields = fieldsOf(form);
  remember(`draft:${path}`, fields.get("comment") ? String(fields) : "");
}
