import { clearTyped } from "./draft.ts";
import { loadPart } from "./load-part.ts";
import type * as ownPart from "./own.ts";
import type * as previewPart from "./preview.ts";
import { element, field } from "./page.ts";
import { inTime, request } from "./requests.ts";
import { clearPreview, showStatus } from "./status.ts";
import { keyOf, remember } from "./storage.ts";

/** The forms that are being sent, or whose last sending failed. Any other form has no entry. */
const states = new WeakMap<HTMLFormElement, "sending" | "failed">();

const SIGNING_TIME_OUT = 8000;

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
  loadPart<typeof previewPart>("preview")
    .then((part) => part.showPreview(section, form))
    .catch(() => showStatus(form, form.dataset.noPreview));
}

/** Sends the comment without leaving the page. */
export function sendInPlace(section: HTMLElement, form: HTMLFormElement, event: Event): void {
  // A form with no place for the result has not been set up, as when the script failed on the way.
  if (event.target !== form || !form.querySelector(".postbag-status")) return;
  event.preventDefault();
  if (states.get(form) !== "sending") void send(section, form);
}

async function send(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const isRetry = states.has(form);
  const text = field(form, "comment")?.value;
  let followUp, response;
  states.set(form, "sending");
  try {
    showStatus(form, "…");
    const fields = new URLSearchParams([...new FormData(form)].map((entry) => entry.map(String)));
    // This signs the form so that the reader can later edit the comment. Sending goes ahead even if it fails.
    // A retry keeps the first try's proof, by which the server knows that the two are one comment.
    if (!isRetry || !fields.get("proof"))
      followUp = await inTime(
        SIGNING_TIME_OUT,
        loadPart<typeof ownPart>("own").then((own) => own.sign(section, form, fields)),
      );
    if (isRetry && navigator.onLine) {
      showStatus(form);
      submitPlainly(section, form);
      return;
    }
    response = await request(form.action, fields);
  } catch {
    submitPlainly(section, form);
    return;
  }
  if (!response?.ok) {
    states.set(form, "failed");
    showStatus(form, form.dataset.notSent);
    return;
  }
  states.delete(form);
  // A neutral message comes first, since only the API can tell whether the comment waits or is published.
  showStatus(form, form.dataset.received);
  // The reader may have typed on during the wait.
  if (text === field(form, "comment")?.value) clearTyped(section, form);
  clearPreview(form);
  showStatus(form, (await followUp?.()) ?? form.dataset.sent);
}

/** Leaves the form to the browser, as if there were no script. It then shows whatever the server responds. */
function submitPlainly(section: HTMLElement, form: HTMLFormElement): void {
  states.delete(form);
  // Notes which draft is being sent, so that the thank-you page can clear it.
  remember("sending", keyOf("draft", section));
  form.action = form.querySelector<HTMLButtonElement>("[formaction]")?.formAction ?? form.action;
  form.submit();
}
