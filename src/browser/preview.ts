import { announceNew, field } from "./page.ts";
import { callApi } from "./requests.ts";
import { clearPreview, showStatus } from "./status.ts";
import { trusted } from "./trusted.ts";

/** Has the API render the form's Markdown, and shows the result in the form. */
export async function showPreview(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const [input, preview] = [field(form, "comment"), form.querySelector(".postbag-preview")];
  if (!preview || !input?.reportValidity()) return;
  const body = new URLSearchParams({ comment: input.value });
  const { html, dir } = await callApi(section, "preview", body);
  if (typeof html === "string")
    announceNew(Object.assign(preview, { innerHTML: trusted(html), dir }));
  else clearPreview(form);
  showStatus(form, typeof html === "string" ? "" : form.dataset.noPreview);
}
