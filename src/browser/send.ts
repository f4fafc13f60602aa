import { saveDraft } from "./draft.ts";
import { all, choose, element, field, fieldsOf } from "./page.ts";
import { placeForm } from "./reply.ts";
import { ask, request } from "./requests.ts";

const states = new WeakMap<HTMLFormElement, "sending" | "failed">();

export function addPreview(form: HTMLFormElement): void {
  for (const old of all(form, "[type=button], [role=status]")) old.remove();
  const status = element("p", "postbag-status");
  const preview = element("div", "postbag-text postbag-preview");
  const button = element("button", "", form.dataset.preview);
  status.role = preview.role = "status";
  button.type = "button";
  form.querySelector(".postbag-buttons")?.append(button);
  form.append(preview, status);
}

function show(
  form: HTMLFormElement,
  status = "",
  preview?: { innerHTML: string; dir?: unknown },
): void {
  Object.assign(form.querySelector(".postbag-status") ?? {}, { textContent: status });
  Object.assign(form.querySelector(".postbag-preview") ?? {}, preview);
}

export async function showPreview(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const comment = field(form, "comment");
  if (!comment?.reportValidity()) return;
  const { html, dir } = await ask(
    section,
    "preview",
    new URLSearchParams({ comment: comment.value }),
  );
  if (typeof html === "string") show(form, "", { innerHTML: html, dir });
  else show(form, form.dataset.noPreview, { innerHTML: "" });
}

/** Sends the comment without leaving the page. */
export function sendInPlace(section: HTMLElement, form: HTMLFormElement, event: Event): void {
  if (event.target !== form) return;
  // After a failure the browser sends it, once, and shows whatever the server has to say.
  if (states.get(form) === "failed") return void states.delete(form);
  event.preventDefault();
  if (!states.has(form)) void send(section, form);
}

async function send(section: HTMLElement, form: HTMLFormElement): Promise<void> {
  const fields = fieldsOf(form);
  states.set(form, "sending");
  const own = await import("./own.ts").catch(() => undefined);
  const noteSent = await own?.sign(section, form, fields).catch(() => undefined);
  if (!(await request(form.action, fields))?.ok) {
    states.set(form, "failed");
    show(form, form.dataset.notSent);
    return;
  }
  states.delete(form);
  show(form, form.dataset.sent, { innerHTML: "" });
  for (const sent of [field(form, "comment"), field(form, "proof")]) if (sent) sent.value = "";
  choose("");
  placeForm(section);
  saveDraft(section, form);
  await noteSent?.();
}
