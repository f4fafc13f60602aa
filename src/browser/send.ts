import { clearTyped } from "./draft.ts";
import { element, field } from "./page.ts";
import { request } from "./requests.ts";
import { keyOf, remember } from "./storage.ts";

/** The forms that are being sent, or whose last sending failed. Any other form has no entry. */
const states = new WeakMap<HTMLFormElement, "sending" | "failed">();

export function addPreview(form: HTMLFormElement): void {
  const status = element("p", "postbag-status");
  const shown = element("div", "postbag-text postbag-preview");
  const button = element("button", "", form.dataset.preview);
  status.role = shown.role = "status";
  button.type = "button";
  form.querySelector(".postbag-buttons")?.append(button);
  form.append(shown, status);
}

function showStatus(form: HTMLFormElement, status = ""): void {
  form.querySelector(".postbag-status")?.replaceChildren(status);
}

function clearPreview(form: HTMLFormElement): void {
  form.querySelector(".postbag-preview")?.replaceChildren();
}

export async function preview(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const comment = field(form, "comment");
  if (!comment?.reportValidity()) return;
  const previewModule = await import("./preview.ts").catch(() => undefined);
  const isShown = await previewModule?.showPreview(section, comment.value);
  if (!isShown) clearPreview(form);
  showStatus(form, isShown ? "" : form.dataset.noPreview);
}

/** Sends the comment without leaving the page. */
export function sendInPlace(section: HTMLElement, form: HTMLFormElement, event: Event): void {
  if (event.target !== form) return;
  // After a failure, the next submit is left to the browser, which shows whatever the server responds.
  if (states.get(form) === "failed") {
    states.delete(form);
    // Notes which draft is being sent, so that the thank-you page can clear it.
    remember("sending", keyOf("draft", section));
    return;
  }
  event.preventDefault();
  if (!states.has(form)) void send(section, form);
}

async function send(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const fields = new URLSearchParams();
  new FormData(form).forEach((value, name) => {
    if (typeof value === "string") fields.append(name, value);
  });
  states.set(form, "sending");
  showStatus(form);
  // This signs the form so that the reader can later edit the comment. Sending goes ahead even if it fails.
  const own = await import("./own.ts").catch(() => undefined);
  const followUp = await own?.sign(section, form, fields).catch(() => undefined);
  if (!(await request(form.action, fields))?.ok) {
    states.set(form, "failed");
    showStatus(form, form.dataset.notSent);
    return;
  }
  states.delete(form);
  clearTyped(section, form);
  clearPreview(form);
  // A neutral message comes first, since only the API can tell whether the comment waits or is published.
  showStatus(form, form.dataset.received);
  showStatus(form, (await followUp?.()) ?? form.dataset.sent);
}
