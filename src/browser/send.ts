import { clearTyped } from "./draft.ts";
import { element, field } from "./page.ts";
import { request } from "./requests.ts";
import { keyOf, remember } from "./storage.ts";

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

function say(form: HTMLFormElement, status = ""): void {
  form.querySelector(".postbag-status")?.replaceChildren(status);
}

function clearPreview(form: HTMLFormElement): void {
  form.querySelector(".postbag-preview")?.replaceChildren();
}

export async function preview(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const comment = field(form, "comment");
  if (!comment?.reportValidity()) return;
  const part = await import("./preview.ts").catch(() => undefined);
  const isShown = await part?.showPreview(section, comment.value);
  if (!isShown) clearPreview(form);
  say(form, isShown ? "" : form.dataset.noPreview);
}

/** Sends the comment without leaving the page. */
export function sendInPlace(section: HTMLElement, form: HTMLFormElement, event: Event): void {
  if (event.target !== form) return;
  // After a failure the browser sends it, once, and shows whatever the server has to say.
  if (states.get(form) === "failed") {
    states.delete(form);
    // For the thank-you page, which cannot tell whose draft has gone through.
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
  say(form);
  const own = await import("./own.ts").catch(() => undefined);
  const followUp = await own?.sign(section, form, fields).catch(() => undefined);
  if (!(await request(form.action, fields))?.ok) {
    states.set(form, "failed");
    say(form, form.dataset.notSent);
    return;
  }
  states.delete(form);
  clearTyped(section, form);
  clearPreview(form);
  // Only the API can tell whether it waits or is published already.
  say(form, form.dataset.received);
  say(form, (await followUp?.()) ?? form.dataset.sent);
}
