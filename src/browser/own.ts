import { clearTyped } from "./draft.ts";
import { Controls, type Action } from "./own-controls.ts";
import { saveOwn, loadOwn, secretOfThisBrowser, type Own } from "./own-records.ts";
import { adoptIfMoved, syncOwn } from "./own-standing.ts";
import { announcerOf, clearOwn, commentIn, focusOn, showOwn, type Labels } from "./own-view.ts";
import { field, formIn } from "./page.ts";
import { callApi } from "./requests.ts";
import { keyOf, keysOfOwn } from "./storage.ts";
import { replaceThread } from "./thread.ts";

/*
 * Shows the reader's own comments, and lets them edit or delete each. It loads only once they send a
 * comment. The browser gives each comment a random id, its ticket, and proves ownership with a secret that
 * it keeps.
 */

/** The buttons in each section, and the element that shows each comment, by the comment's ticket. */
const controls = new WeakMap<HTMLElement, Map<string, Controls>>();
const boxes = new Map<string, HTMLElement>();

/** The seconds between polls for a comment that a moderation rule may be about to publish. */
const POLL_DELAYS = [1, 2, 4];

/**
 * Adds the proof of ownership (the secret's hash and a new ticket) to the form. Returns a function to call
 * after sending, which shows the comment and resolves to the “published” message if it is published.
 */
export async function sign(
  section: HTMLElement,
  form: HTMLFormElement,
  fields: URLSearchParams,
): Promise<() => Promise<string | undefined>> {
  const hash = await crypto.subtle.digest(
    "SHA-256",
    new TextEncoder().encode(secretOfThisBrowser()),
  );
  const ticket = crypto.randomUUID();
  const proof = `${Array.from(new Uint8Array(hash), (byte) => byte.toString(16).padStart(2, "0")).join("")} ${ticket}`;
  fields.set("proof", proof);
  // The hidden field gets it too, in case `fetch` fails and the browser submits the form itself.
  Object.assign(field(form, "proof") ?? {}, { value: proof });

  const [name = "", parent = "", markdown = ""] = ["name", "parent", "comment"].map(
    (one) => fields.get(one) ?? "",
  );
  function saveRecord(more: Partial<Own>): void {
    const key = keyOf("own", section);
    const remembered = loadOwn(key);
    const others = remembered.comments.filter((own) => own.ticket !== ticket);
    saveOwn(key, {
      ...remembered,
      comments: [...others, { ticket, name, parent, markdown, ...more }],
    });
  }
  // The record is saved before sending, since the reader may leave before the response comes.
  saveRecord({ triedAt: Date.now() });

  return async () => {
    saveRecord({});
    saveRecord({ html: await htmlOf(section, markdown) });
    return followSent(section, form, ticket);
  };
}

async function htmlOf(section: HTMLElement, comment: string): Promise<string | undefined> {
  const { html } = await callApi(section, "preview", new URLSearchParams({ comment }));
  return typeof html === "string" ? html : undefined;
}

/** Shows a comment that was just sent, and polls briefly if a rule may publish it without a moderator. */
async function followSent(
  section: HTMLElement,
  form: HTMLFormElement,
  ticket: string,
): Promise<string | undefined> {
  const key = keyOf("own", section);
  const idOf = (): string | undefined =>
    loadOwn(key).comments.find((own) => own.ticket === ticket)?.id;
  const shown = (): HTMLElement | undefined => commentIn(section, idOf()) ?? boxes.get(ticket);
  const { hasRules } = await checkOwn(section);
  // The focus moves to the sent comment, unless the reader has begun to type another.
  if (!field(form, "comment")?.value) focusOn(shown());
  for (const pause of hasRules ? POLL_DELAYS : []) {
    if (idOf()) break;
    await new Promise((resolve) => setTimeout(resolve, pause * 1000));
    const hadFocus = shown() === document.activeElement;
    await checkOwn(section);
    if (hadFocus) focusOn(shown());
  }
  return idOf() && loadOwn(key).labels?.published;
}

/** Updates and redraws the reader's own comments. Returns the API's response, or {} if none was needed. */
export async function checkOwn(section: HTMLElement): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  for (const other of keysOfOwn()) if (other !== key) await adoptIfMoved(section, other);
  // Only comments that were unpublished at the last check, or had an edit waiting, can have changed.
  const pending = loadOwn(key).comments.filter(({ id, isEdited }) => !id || isEdited);
  const response = pending.length > 0 ? await syncOwn(section, key, pending) : {};
  clearDraftIfArrived(section, pending);
  const isPageStale = loadOwn(key).comments.some(({ id }) => id && !commentIn(section, id));
  show(section, isPageStale && response.thread);
  return response;
}

/** Clears the form if its comment arrived although sending seemed to fail, so that it is not sent twice. */
function clearDraftIfArrived(section: HTMLElement, before: Own[]): void {
  const form = formIn(section);
  const typed = form && field(form, "comment")?.value;
  const tried = before.filter(({ triedAt, markdown }) => triedAt && markdown === typed);
  const hasArrived = loadOwn(keyOf("own", section)).comments.some(
    (own) => !own.triedAt && tried.some(({ ticket }) => ticket === own.ticket),
  );
  if (form && hasArrived) clearTyped(section, form);
}

function show(section: HTMLElement, newThread: unknown): void {
  const { comments, labels } = loadOwn(keyOf("own", section));
  if (comments.length > 0) announcerOf(section);
  const focused = document.activeElement;
  replaceThread(section, newThread);
  clearOwn(section);
  for (const own of comments) {
    const shown = showOwn(section, own, labels);
    if (shown) boxes.set(own.ticket, shown.box);
    if (shown && labels) controlsFor(section, own, labels).showIn(shown);
  }
  if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
}

function controlsFor(section: HTMLElement, own: Own, labels: Labels): Controls {
  const inSection = controls.get(section) ?? new Map<string, Controls>();
  const found =
    inSection.get(own.ticket) ??
    new Controls(labels, (action) => change(section, own.ticket, action));
  controls.set(section, inSection.set(own.ticket, found));
  return found;
}

/** Sends an action on one comment. After an edit or a deletion, redraws and tells screen readers. */
async function change(
  section: HTMLElement,
  ticket: string,
  action: Action,
): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  const current = (): Own[] => loadOwn(key).comments.filter((own) => own.ticket === ticket);
  const [before] = current();
  const announcer = announcerOf(section);
  announcer.textContent = "";
  // The form's status message about the last comment may no longer be true.
  formIn(section)?.querySelector(":scope > .postbag-status")?.replaceChildren();
  // Only the ticket is passed, since another tab may have deleted the comment and its record here.
  const response = await syncOwn(section, key, [{ ticket }], action);
  if (!response.comments) return response;

  const neighbours = neighboursOf(commentIn(section, before?.id) ?? boxes.get(ticket));
  const labels: Labels = typeof response.labels === "object" ? { ...response.labels } : {};
  show(section, response.thread);
  const [after] = current();
  if (after)
    announcer.textContent = [labels.saved, after.isEdited ? labels.awaiting : ""].join(" ");
  else {
    announcer.textContent = labels.deletedTitle ?? "";
    const nearest = neighbours.map((id) => document.getElementById(id)).find(Boolean);
    focusOn(nearest ?? section.querySelector("h2"));
  }
  return response;
}

/** The ids of the comments to which the focus can go when this one is deleted, the best first. */
function neighboursOf(shown: HTMLElement | undefined): string[] {
  const before = shown?.previousElementSibling;
  const above = shown?.parentElement?.closest(".postbag-comment");
  return [shown, before, before?.lastElementChild, above].map((one) => one?.id ?? "");
}
