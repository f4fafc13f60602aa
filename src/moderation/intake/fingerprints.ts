import * as v from "valibot";
import { hashOf } from "../../base/ids.ts";
import { ipPrefixOf } from "../../base/ip-addresses.ts";
import { MINUTE } from "../../base/time.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Store } from "../../ports/services.ts";
import { Records, sortableTime } from "../../store/records.ts";
import { submissions } from "../../store/submissions.ts";

const Identity = v.object({ id: v.string(), sentAt: v.number() });
type Identity = v.InferOutput<typeof Identity>;

export const fingerprints = new Records("fingerprints", Identity);

const PERIOD = 10 * MINUTE;

/**
 * Makes one submission of a form that arrives twice, by a repeated event or a double tap. A hash of the form
 * is stored for each ten minutes, with the id and time of its first arrival. Returns that id and time, and
 * the `duplicate` if a submission has been stored under it.
 */
export async function identify(
  store: Store,
  draft: Submission,
  salt = "",
): Promise<{ identity: Identity; duplicate?: Submission }> {
  const { id, path, parent, name, email, url, markdown, overflow, sentAt, reader = "" } = draft;
  // Two anonymous readers can both say “Thanks!”, so they are told apart by IP address.
  const sender = name === ANONYMOUS ? ipPrefixOf(draft.ip ?? "") : name;
  const fields = JSON.stringify([path, parent, sender, email, url, markdown, overflow]);
  // An edit includes its time, since a writer may go back to the words of an earlier edit.
  const editTime = draft.replaces ? String(sentAt) : "";
  // Replies from Mastodon or Bluesky have a `commentId`, which tells two with the same words apart.
  const fingerprint = hashOf(fields + reader + salt + editTime + (draft.commentId ?? ""));
  let first: Identity | undefined;
  // Looking a minute back catches a pair that falls on both sides of a period's end.
  for (const period of new Set([sentAt - MINUTE, sentAt].map((time) => time - (time % PERIOD)))) {
    const key = `${sortableTime(period)}-${fingerprint}`;
    const stored = await fingerprints.getOrCreate(store, key, first ?? { id, sentAt });
    first ??= stored.value;
  }
  const identity = first ?? { id, sentAt };
  const duplicate = await submissions.get(store, identity.id);
  // The same words, sent after their writer edited or deleted the first, are a new comment. A salt gives a new hash.
  const isAnother = duplicate?.changedAt !== undefined && duplicate.changedAt <= sentAt;
  return isAnother ? identify(store, draft, duplicate.id) : { identity, duplicate };
}
