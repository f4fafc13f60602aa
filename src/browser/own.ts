import { clearTyped } from "./draft.ts";
import { Controls, type Action } from "./own-controls.ts";
import { keepOwn, ownAt, secretOfThisBrowser, type Own } from "./own-records.ts";
import { adoptIfMoved, tell } from "./own-standing.ts";
import { announcerOf, clearOwn, commentIn, focusOn, showOwn, type Labels } from "./own-view.ts";
import { field, formIn } from "./page.ts";
import { ask } from "./requests.ts";
import { keyOf, keysOfOwn } from "./storage.ts";
import { replaceThread } from "./thread.ts";

/* The reader's own comments. This loads only once they have sent one. */

/** Each by its comment's ticket. */
const controls = new WeakMap<HTMLElement, Map<string, Controls>>();
const boxes = new Map<string, HTMLElement>();

/** In seconds, between looks at a comment that a rule may be about to publish. */
const PAUSES = [1, 2, 4];

/** Puts the proof into the form. Gives what shows the comment once it is sent, and says if it is published. */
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
  // For the plain form too, should sending fail.
  Object.assign(field(form, "proof") ?? {}, { value: proof });

  const [name = "", parent = "", markdown = ""] = ["name", "parent", "comment"].map(
    (one) => fields.get(one) ?? "",
  );
  function note(more: Partial<Own>): void {
    const key = keyOf("own", section);
    const remembered = ownAt(key);
    const others = remembered.comments.filter((own) => own.ticket !== ticket);
    keepOwn(key, {
      ...remembered,
      comments: [...others, { ticket, name, parent, markdown, ...more }],
    });
  }
  // Already now, since the reader may be gone before an answer comes.
  note({ triedAt: Date.now() });

  return async () => {
    note({});
    note({ html: await htmlOf(section, markdown) });
    return followSent(section, form, ticket);
  };
}

async function htmlOf(section: HTMLElement, comment: string): Promise<string | undefined> {
  const { html } = await ask(section, "preview", new URLSearchParams({ comment }));
  return typeof html === "string" ? html : undefined;
}

async function followSent(
  section: HTMLElement,
  form: HTMLFormElement,
  ticket: string,
): Promise<string | undefined> {
  const key = keyOf("own", section);
  const idOf = (): string | undefined =>
    ownAt(key).comments.find((own) => own.ticket === ticket)?.id;
  const shown = (): HTMLElement | undefined => commentIn(section, idOf()) ?? boxes.get(ticket);
  const { hasRules } = await checkOwn(section);
  // Unless the reader has begun another.
  if (!field(form, "comment")?.value) focusOn(shown());
  for (const pause of hasRules ? PAUSES : []) {
    if (idOf()) break;
    await new Promise((resolve) => setTimeout(resolve, pause * 1000));
    const hadFocus = shown() === document.activeElement;
    await checkOwn(section);
    if (hadFocus) focusOn(shown());
  }
  return idOf() && ownAt(key).labels?.published;
}

/** Gives the API's answer, if it was asked. */
export async function checkOwn(section: HTMLElement): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  for (const other of keysOfOwn()) if (other !== key) await adoptIfMoved(section, other);
  // Only those that waited when it last asked can have news.
  const open = ownAt(key).comments.filter(({ id, isEdited }) => !id || isEdited);
  const answer = open.length > 0 ? await tell(section, key, open) : {};
  clearDraftIfArrived(section, open);
  const isLacking = ownAt(key).comments.some(({ id }) => id && !commentIn(section, id));
  show(section, isLacking && answer.thread);
  return answer;
}

/** A comment can arrive though its sending seemed to fail. Then the form should not offer it again. */
function clearDraftIfArrived(section: HTMLElement, before: Own[]): void {
  const form = formIn(section);
  const typed = form && field(form, "comment")?.value;
  const tried = before.filter(({ triedAt, markdown }) => triedAt && markdown === typed);
  const hasArrived = ownAt(keyOf("own", section)).comments.some(
    (own) => !own.triedAt && tried.some(({ ticket }) => ticket === own.ticket),
  );
  if (form && hasArrived) clearTyped(section, form);
}

function show(section: HTMLElement, newThread: unknown): void {
  const { comments, labels } = ownAt(keyOf("own", section));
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

async function change(
  section: HTMLElement,
  ticket: string,
  action: Action,
): Promise<Record<string, unknown>> {
  const key = keyOf("own", section);
  const current = (): Own[] => ownAt(key).comments.filter((own) => own.ticket === ticket);
  const [before] = current();
  const announcer = announcerOf(section);
  announcer.textContent = "";
  // What the form said of the last comment may no longer hold.
  formIn(section)?.querySelector(":scope > .postbag-status")?.replaceChildren();
  // By its ticket, since another tab may have deleted it, and with it this browser's record.
  const answer = await tell(section, key, [{ ticket }], action);
  if (!answer.comments) return answer;

  const neighbours = neighboursOf(commentIn(section, before?.id) ?? boxes.get(ticket));
  const labels: Labels = typeof answer.labels === "object" ? { ...answer.labels } : {};
  show(section, answer.thread);
  const [after] = current();
  if (after)
    announcer.textContent = [labels.saved, after.isEdited ? labels.awaiting : ""].join(" ");
  else {
    announcer.textContent = labels.deletedTitle ?? "";
    const nearest = neighbours.map((id) => document.getElementById(id)).find(Boolean);
    focusOn(nearest ?? section.querySelector("h2"));
  }
  return answer;
}

/** The ids of the comments to which the focus can go when this one is deleted, the best first. */
function neighboursOf(shown: HTMLElement | undefined): string[] {
  const before = shown?.previousElementSibling;
  const above = shown?.parentElement?.closest(".postbag-comment");
  return [shown, before, before?.lastElementChild, above].map((one) => one?.id ?? "");
}
