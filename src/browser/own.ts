import { clearTyped } from "./draft.ts";
import { Controls, type Action } from "./own/controls.ts";
import { keepUnsavedEdit, saveOwn, loadOwn, secretOfThisBrowser, type Own } from "./own/records.ts";
import { adoptIfMoved, syncOwn } from "./own/standing.ts";
import { announcerOf, clearOwn, commentIn, focusOn, showOwn, type Labels } from "./own/view.ts";
import { field, formIn } from "./page.ts";
import { callApi } from "./requests.ts";
import { keyOf, keysOfOwn } from "./storage.ts";
import { replaceThread } from "./thread.ts";

/*
 * Shows the reader's own comments, and lets them edit or delete each. It loads only once they send a comment.
 * The browser keeps a record (`Own`) of each, under a random id called its ticket, and proves ownership with a
 * secret. A record has `triedAt` while the comment's arrival is in doubt, and an `id` once it is published.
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
  function saveRecord(extra: Partial<Own>): void {
    const key = keyOf("own", section);
    const saved = loadOwn(key);
    const others = saved.comments.filter((own) => own.ticket !== ticket);
    saveOwn(key, { ...saved, comments: [...others, { ticket, name, parent, markdown, ...extra }] });
  }
  // The record is saved before sending, since the reader may leave before the response comes.
  saveRecord({ triedAt: Date.now() });

  return async () => {
    // The comment was sent, so `triedAt` is dropped at once, before the wait for its rendered HTML.
    saveRecord({});
    saveRecord({ html: await fetchPreview(section, markdown) });
    return followSent(section, form, ticket);
  };
}

async function fetchPreview(section: HTMLElement, comment: string): Promise<string | undefined> {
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
  const publishedId = (): string | undefined =>
    loadOwn(key).comments.find((own) => own.ticket === ticket)?.id;
  const box = (): HTMLElement | undefined => commentIn(section, publishedId()) ?? boxes.get(ticket);
  const { hasRules } = await checkOwn(section);
  // The focus moves to the sent comment, unless the reader has begun to type another.
  if (!field(form, "comment")?.value) focusOn(box());
  for (const pause of hasRules ? POLL_DELAYS : []) {
    if (publishedId()) break;
    await new Promise((resolve) => setTimeout(resolve, pause * 1000));
    const hadFocus = box() === document.activeElement;
    await checkOwn(section);
    if (hadFocus) focusOn(box());
  }
  return publishedId() && loadOwn(key).labels?.published;
}

/** Updates and redraws the reader's own comments. Returns the API's response, or {} if none was needed. */
export async function checkOwn(section: HTMLElement): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  // Records under another post's storage key belong here if that post was renamed to this one.
  for (const other of keysOfOwn()) if (other !== key) await adoptIfMoved(section, other);
  // Only comments that were unpublished at the last check, or had an edit waiting, can have changed.
  const pending = loadOwn(key).comments.filter(({ id, isEdited }) => !id || isEdited);
  const response = pending.length > 0 ? await syncOwn(section, key, pending) : {};
  clearDraftIfArrived(section, pending);
  const isPageStale = loadOwn(key).comments.some(({ id }) => id && !commentIn(section, id));
  redraw(section, isPageStale && response.thread);
  return response;
}

/** Clears the form if its comment arrived although sending seemed to fail, so that it is not sent twice. */
function clearDraftIfArrived(section: HTMLElement, oldRecords: Own[]): void {
  const form = formIn(section);
  const typed = form && field(form, "comment")?.value;
  const inDoubt = oldRecords.filter(({ triedAt, markdown }) => triedAt && markdown === typed);
  const hasArrived = loadOwn(keyOf("own", section)).comments.some(
    (own) => !own.triedAt && inDoubt.some(({ ticket }) => ticket === own.ticket),
  );
  if (form && hasArrived) clearTyped(section, form);
}

/** Redraws the reader's comments and their buttons, after swapping in `newThread` if that is a string of HTML. */
function redraw(section: HTMLElement, newThread: unknown): void {
  const { comments, labels } = loadOwn(keyOf("own", section));
  // The live region for screen readers is created now, as it must be on the page before it is given text.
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
  const key = keyOf("own", section);
  const buttons =
    inSection.get(own.ticket) ??
    new Controls(labels, (action) => change(section, own.ticket, action), {
      text: own.unsavedEdit,
      keep: (text) => keepUnsavedEdit(key, own.ticket, text),
    });
  controls.set(section, inSection.set(own.ticket, buttons));
  return buttons;
}

/** Sends an action on a comment. After an edit, or a deletion (no record is left), redraws and announces it. */
async function change(
  section: HTMLElement,
  ticket: string,
  action: Action,
): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  const records = (): Own[] => loadOwn(key).comments.filter((own) => own.ticket === ticket);
  const [original] = records();
  const announcer = announcerOf(section);
  announcer.textContent = "";
  // The form's status message about the last comment may no longer be true.
  formIn(section)?.querySelector(":scope > .postbag-status")?.replaceChildren();
  // Only the ticket is passed, since another tab may have deleted the comment and its record here.
  const response = await syncOwn(section, key, [{ ticket }], action);
  if (!response.comments) return response;

  const neighbours = neighboursOf(commentIn(section, original?.id) ?? boxes.get(ticket));
  const labels: Labels = typeof response.labels === "object" ? { ...response.labels } : {};
  redraw(section, response.thread);
  const [edited] = records();
  if (edited)
    announcer.textContent = [labels.saved, edited.isEdited ? labels.awaiting : ""].join(" ");
  else {
    announcer.textContent = labels.deletedTitle ?? "";
    const nearest = neighbours.map((id) => document.getElementById(id)).find(Boolean);
    focusOn(nearest ?? section.querySelector("h2"));
  }
  return response;
}

/** The ids of the comments to which the focus can go when this one is deleted, the best first. */
function neighboursOf(comment: HTMLElement | undefined): string[] {
  const previous = comment?.previousElementSibling;
  const parent = comment?.parentElement?.closest(".postbag-comment");
  return [comment, previous, previous?.lastElementChild, parent].map((one) => one?.id ?? "");
}
