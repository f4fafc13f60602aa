import type { Action } from "./own-controls.ts";
import { keepOwn, ownAt, secretOfThisBrowser, type Own } from "./own-records.ts";
import { commentIn } from "./own-view.ts";
import { ask } from "./requests.ts";
import { keyOf } from "./storage.ts";

/* Brings what the browser remembers of its comments in line with what the API says. */

/** For so long, a lost form can still be picked up, and a rejection undone. */
const WEEK = 7 * 24 * 3600_000;

/** After `postbag move`, the comments on this page are filed under the post's old key. */
export async function adoptIfMoved(section: HTMLElement, oldKey: string): Promise<void> {
  const likely = ownAt(oldKey).comments.filter(
    ({ id, markdown }) => !id && section.textContent.includes(longestPhraseOf(markdown)),
  );
  if (likely.length > 0) await tell(section, oldKey, likely);
  const { comments, labels } = ownAt(oldKey);
  if (!comments.some((own) => own.id && commentIn(section, own.id))) return;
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
export async function tell(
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
