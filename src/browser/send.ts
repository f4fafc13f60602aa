import { clearTyped } from "./draft.ts";
import { loadPart } from "./load-part.ts";
import { element } from "./page.ts";
import { request } from "./requests.ts";
import { clearPreview, showStatus } from "./status.ts";
import { keyOf, remember } from "./storage.ts";

/** True while a form is being sent, and false after that has failed. Any other form has no entry. */
const isSending = new WeakMap<HTMLFormElement, boolean>();

export function addPreview(form: HTMLFormElement): void {
  const status = element("p", "postbag-status");
  const shown = element("div", "postbag-text postbag-preview");
  const button = element("button", "", form.dataset.preview);
  status.role = shown.role = "status";
  button.type = "button";
  form.querySelector(".postbag-buttons")?.append(button);
  form.append(shown, status);
}

export function preview(section: HTMLElement, form: HTMLFormElement): void {
  loadPart("preview")
    .then((part) => part.showPreview(section, form))
    .catch(() => showStatus(form, form.dataset.noPreview));
}

/** Sends the comment without leaving the page. */
export function sendInPlace(section: HTMLElement, form: HTMLFormElement, event: Event): void {
  // A form with no place for the result has not been set up, as when the script failed on the way.
  if (event.target !== form || !form.querySelector(".postbag-status")) return;
  event.preventDefault();
  if (!isSending.get(form)) void send(section, form);
}

async function send(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const isRetry = isSending.has(form);
  let followUp, response;
  isSending.set(form, true);
  try {
    showStatus(form);
    const fields = new URLSearchParams([...new FormData(form)].map((field) => field.map(String)));
    // This signs the form so that the reader can later edit the comment. Sending goes ahead even if it fails.
    // A retry keeps the first try's proof, by which the server knows that the two are one comment.
    if (!isRetry || !fields.get("proof"))
      followUp = await loadPart("own")
        .then((own) => own.sign(section, form, fields))
        .catch(() => undefined);
    if (isRetry) {
      submitPlainly(section, form);
      return;
    }
    response = await request(form.action, fields);
  } catch {
    submitPlainly(section, form);
    return;
  }
  if (!response?.ok) {
    isSending.set(form, false);
    showStatus(form, form.dataset.notSent);
    return;
  }
  isSending.delete(form);
  // A neutral message comes first, since only the API can tell whether the comment waits or is published.
  showStatus(form, form.dataset.received);
  clearTyped(section, form);
  clearPreview(form);
  showStatus(form, (await followUp?.()) ?? form.dataset.sent);
}

/** Leaves the form to the browser, as if there were no script. It then shows whatever the server responds. */
function submitPlainly(section: HTMLElement, form: HTMLFormElement): void {
  isSending.delete(form);
  // Notes which draft is being sent, so that the thank-you page can clear it.
  remember("sending", keyOf("draft", section));
  form.action = form.querySelector<HTMLButtonElement>("[formaction]")?.formAction ?? form.action;
  form.submit();
}
