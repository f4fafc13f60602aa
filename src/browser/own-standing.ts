import type { Action } from "./own-controls.ts";
import { saveOwn, loadOwn, secretOfThisBrowser, type Own } from "./own-records.ts";
import { commentIn } from "./own-view.ts";
import { callApi } from "./requests.ts";
import { keyOf } from "./storage.ts";

/* Syncs the browser's records of the reader's own comments with the API. A `ticket` identifies a record. */

/** How long to keep an unconfirmed record. Until then, a lost form can be recovered, or a rejection undone. */
const WEEK = 7 * 24 * 3600_000;

/** Moves the records under `oldKey` to this post if it shows their comments, as after `postbag move`. */
export async function adoptIfMoved(section: HTMLElement, oldKey: string): Promise<void> {
  const likely = loadOwn(oldKey).comments.filter(
    ({ id, markdown }) => !id && section.textContent.includes(longestPhraseOf(markdown)),
  );
  if (likely.length > 0) await syncOwn(section, oldKey, likely);
  const { comments, labels } = loadOwn(oldKey);
  if (!comments.some((own) => own.id && commentIn(section, own.id))) return;
  const key = keyOf("own", section);
  saveOwn(key, { comments: [...comments, ...loadOwn(key).comments], labels });
  saveOwn(oldKey, { comments: [] });
}

/** Returns the longest run of plain words in the Markdown, which its rendered text will contain too. */
function longestPhraseOf(markdown: string): string {
  const phrases = markdown.split(/[^\p{L}\p{N} ]/u).map((phrase) => phrase.trim());
  return phrases.reduce((one, other) => (other.length > one.length ? other : one)) || markdown;
}

/** Sends any `action`, fetches these comments' status and updates the records. Returns the API's response. */
export async function syncOwn(
  section: HTMLElement,
  key: string,
  about: Pick<Own, "ticket">[],
  action?: Action,
): Promise<Record<string, unknown>> {
  const body = new URLSearchParams({
    secret: secretOfThisBrowser(),
    path: section.dataset.path ?? "",
    lang: section.lang,
    ...action,
  });
  for (const { ticket } of about) body.append("ticket", ticket);
  const response = await callApi(section, "comments", body);
  const { comments: statuses, labels } = response;
  if (!Array.isArray(statuses)) return response;

  const comments = loadOwn(key).comments.flatMap((own) => {
    const latest: unknown = statuses[about.findIndex(({ ticket }) => ticket === own.ticket)];
    if (typeof latest !== "object" || !latest) return own;
    const status = "status" in latest && latest.status;
    // Returning [] drops the record. "gone" means rejected or removed, and "unknown" means not received.
    if (action?.action === "delete" || (status === "gone" && own.id)) return [];
    const triedAt = own.triedAt ?? (status === "gone" ? Date.now() : undefined);
    if (status === "gone" || status === "unknown")
      return Date.now() - (triedAt ?? Infinity) > WEEK ? [] : { ...own, triedAt };
    return { ...own, ...latest, triedAt: undefined };
  });
  saveOwn(key, { comments, labels: typeof labels === "object" ? { ...labels } : undefined });
  return response;
}
