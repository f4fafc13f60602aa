import { keepOwn, ownAt, secretOfThisBrowser, type Own } from "./own-records.ts";
import { showOwn, type Action } from "./own-view.ts";
import { all, field } from "./page.ts";
import { ask } from "./requests.ts";
import { keyOf, keysOfOwn } from "./storage.ts";
import { replaceThread } from "./thread.ts";

/* The reader's own comments. This loads only once they have sent one. */

/** For so long, a lost form can still be picked up, and a rejection undone. */
const WEEK = 7 * 24 * 3600_000;

/** Puts the proof into the form. Gives what to do once the form has gone through. */
export async function sign(
  section: HTMLElement,
  form: HTMLFormElement,
  fields: URLSearchParams,
): Promise<() => Promise<void>> {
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
    await checkOwn(section);
    all(section, ".postbag-awaiting").pop()?.scrollIntoView({ block: "center" });
  };
}

async function htmlOf(section: HTMLElement, comment: string): Promise<string | undefined> {
  const { html } = await ask(section, "preview", new URLSearchParams({ comment }));
  return typeof html === "string" ? html : undefined;
}

export async function checkOwn(section: HTMLElement): Promise<void> {
  const key = keyOf("own", section);
  for (const other of keysOfOwn()) if (other !== key) await adoptIfMoved(section, other);
  // Only those that waited when it last asked can have news.
  const open = ownAt(key).comments.filter(({ id, isEdited }) => !id || isEdited);
  const { thread } = open.length > 0 ? await tell(section, key, open) : {};
  // Only if need be, since a new thread loses the mark on the comment that a link led to.
  if (ownAt(key).comments.some((own) => own.id && !isOn(section, own)))
    replaceThread(section, thread);
  show(section);
}

function isOn(section: HTMLElement, { id = "" }: Own): boolean {
  return section.contains(document.getElementById(`comment-${id}`));
}

/** After `postbag move`, the comments on this page are filed under the post's old key. */
async function adoptIfMoved(section: HTMLElement, oldKey: string): Promise<void> {
  const likely = ownAt(oldKey).comments.filter(
    ({ id, markdown }) => !id && section.textContent.includes(longestPhraseOf(markdown)),
  );
  if (likely.length > 0) await tell(section, oldKey, likely);
  const { comments, labels } = ownAt(oldKey);
  if (!comments.some((own) => isOn(section, own))) return;
  const key = keyOf("own", section);
  keepOwn(key, { comments: [...comments, ...ownAt(key).comments], labels });
  keepOwn(oldKey, { comments: [] });
}

/** What a text and its rendering have in common. */
function longestPhraseOf(markdown: string): string {
  const phrases = markdown.split(/[^\p{L}\p{N} ]/u).map((phrase) => phrase.trim());
  return phrases.reduce((one, other) => (other.length > one.length ? other : one)) || markdown;
}

/** Sends an action, if there is one, and remembers how these comments stand. Gives the API's answer. */
async function tell(
  section: HTMLElement,
  key: string,
  about: Own[],
  action?: Action,
): Promise<Record<string, unknown>> {
  const body = new URLSearchParams({
    secret: secretOfThisBrowser(),
    path: section.dataset.path ?? "",
    lang: section.lang,
    ...action,
  });
  for (const { ticket } of about) body.append("ticket", ticket);
  const answer = await ask(section, "comments", body);
  const { comments: standings, labels } = answer;
  if (!Array.isArray(standings)) return answer;

  const comments = ownAt(key).comments.flatMap((own) => {
    const standing: unknown = standings[about.findIndex(({ ticket }) => ticket === own.ticket)];
    if (typeof standing !== "object" || !standing) return own;
    const status = "status" in standing && standing.status;
    if (action?.action === "delete" || (status === "gone" && own.id)) return [];
    const triedAt = own.triedAt ?? (status === "gone" ? Date.now() : undefined);
    if (status === "gone" || status === "unknown")
      return Date.now() - (triedAt ?? Infinity) > WEEK ? [] : { ...own, triedAt };
    return { ...own, ...standing, triedAt: undefined };
  });
  keepOwn(key, { comments, labels: typeof labels === "object" ? { ...labels } : undefined });
  return answer;
}

function show(section: HTMLElement): void {
  const key = keyOf("own", section);
  showOwn(section, ownAt(key), async (own, action) => {
    const answer = await tell(section, key, [own], action);
    if (answer.comments) {
      replaceThread(section, answer.thread);
      show(section);
    }
    return answer;
  });
}
