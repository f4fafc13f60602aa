import { keepOwn, ownOn, secretOfThisBrowser, type Own } from "./own-records.ts";
import { showOwn } from "./own-view.ts";
import { all, field } from "./page.ts";
import { ask } from "./requests.ts";
import { replaceThread } from "./thread.ts";

/* The reader's own comments. This loads only once they send one. */

const DAY = 24 * 3600_000;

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
    const remembered = ownOn(section);
    const others = remembered.comments.filter((own) => own.ticket !== ticket);
    keepOwn(section, {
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

/** Asks only about those that waited when it last asked. */
export async function checkOwn(section: HTMLElement): Promise<void> {
  const open = ownOn(section).comments.filter(({ id, isEdited }) => !id || isEdited);
  if (open.length > 0) await tell(section, open);
  show(section);
}

/** Sends a change, if there is one, and remembers how these comments stand. Gives the error, if any. */
async function tell(
  section: HTMLElement,
  about: Own[],
  change?: { action: string; comment?: string },
): Promise<string | undefined> {
  const body = new URLSearchParams({
    secret: secretOfThisBrowser(),
    path: section.dataset.path ?? "",
    lang: section.lang,
    ...change,
  });
  for (const { ticket } of about) body.append("ticket", ticket);
  const { comments: standings, labels, thread, error } = await ask(section, "comments", body);
  if (!Array.isArray(standings))
    return typeof error === "string" ? error : (ownOn(section).labels?.notChanged ?? "");

  const text = change?.comment && {
    markdown: change.comment,
    html: await htmlOf(section, change.comment),
  };
  const comments = ownOn(section).comments.flatMap((own) => {
    const standing: unknown = standings[about.findIndex(({ ticket }) => ticket === own.ticket)];
    if (typeof standing !== "object" || !standing) return own;
    const status = "status" in standing && standing.status;
    if (change?.action === "delete" || status === "gone") return [];
    if (status === "unknown") return Date.now() - (own.triedAt ?? Infinity) > DAY ? [] : own;
    return { ...own, ...text, ...standing, triedAt: undefined };
  });
  keepOwn(section, { comments, labels: typeof labels === "object" ? { ...labels } : undefined });
  // Only if need be, since a new thread loses the mark on the comment that a link led to.
  const isLacking = comments.some(({ id }) => id && !document.getElementById(`comment-${id}`));
  if (change ?? isLacking) replaceThread(section, thread);
  return undefined;
}

function show(section: HTMLElement): void {
  showOwn(section, ownOn(section), async (own, change) => {
    const error = await tell(section, [own], change);
    if (error === undefined) show(section);
    return error;
  });
}
