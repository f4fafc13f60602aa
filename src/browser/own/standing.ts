import type { Action } from "./controls.ts";
import { saveOwn, loadOwn, secretOfThisBrowser, type Own } from "./records.ts";
import { commentIn } from "./view.ts";
import { callApi } from "../requests.ts";
import { keyOf } from "../storage.ts";

/* Syncs the reader's own comments with the API. localStorage has a key per post, and a record per `ticket`. */

/** How long to keep an unconfirmed record. Until then, a lost form can be recovered, or a rejection undone. */
const WEEK = 7 * 24 * 3600_000;

/** Moves the records under `oldKey` to this post if it shows their comments, as after `postbag move`. */
export async function adoptIfMoved(section: HTMLElement, oldKey: string): Promise<void> {
  // A record gets an id once it is published. If one has none but this page has its words, the API is asked.
  const candidates = loadOwn(oldKey).comments.filter(
    ({ id, markdown }) => !id && section.textContent.includes(longestPhraseOf(markdown)),
  );
  if (candidates.length > 0) await syncOwn(section, oldKey, candidates);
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

/** Whether a thread's HTML has the comment. Without its id, only a long phrase can tell. */
function isIn(thread: unknown, { id, markdown }: Own): boolean {
  const sign = id ?? longestPhraseOf(markdown);
  return (
    typeof thread === "string" && (id !== undefined || sign.length >= 20) && thread.includes(sign)
  );
}

/** Sends any `action`, fetches these comments' status and updates the records. Returns the API's response. */
export async function syncOwn(
  section: HTMLElement,
  key: string,
  requested: Pick<Own, "ticket">[],
  action?: Action,
): Promise<Record<string, unknown>> {
  const body = new URLSearchParams({
    secret: secretOfThisBrowser(),
    path: section.dataset.path ?? "",
    lang: section.lang,
    ...action,
  });
  for (const { ticket } of requested) body.append("ticket", ticket);
  const response = await callApi(section, "comments", body);
  const { comments: statuses, labels } = response;
  if (!Array.isArray(statuses)) return response;

  // A store that was emptied knows no ticket, and so has deleted nothing.
  const first: unknown = statuses[0];
  const isUnknown = first instanceof Object && "status" in first && first.status === "unknown";
  const target = loadOwn(key).comments.find(({ ticket }) => ticket === requested[0]?.ticket);
  if (action?.action === "delete" && isUnknown && target && isIn(response.thread, target))
    return {};

  // The statuses come in the order of the tickets that were sent. Returning [] drops a record.
  const comments = loadOwn(key).comments.flatMap((own) => {
    const latest: unknown = statuses[requested.findIndex(({ ticket }) => ticket === own.ticket)];
    if (typeof latest !== "object" || !latest) return own;
    const status = "status" in latest && latest.status;
    // "gone" means removed if the comment was published, and otherwise rejected. "unknown" means not received.
    if (action?.action === "delete" || (status === "gone" && own.id)) return [];
    // `triedAt` is since when the comment has been unconfirmed or rejected. A week later, it is dropped.
    const triedAt = own.triedAt ?? (status === "gone" ? Date.now() : undefined);
    if (status === "gone" || status === "unknown")
      return Date.now() - (triedAt ?? Infinity) > WEEK ? [] : { ...own, triedAt };
    return { ...own, ...latest, triedAt: undefined };
  });
  saveOwn(key, { comments, labels: typeof labels === "object" ? { ...labels } : undefined });
  return response;
}
