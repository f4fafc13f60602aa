import * as v from "valibot";
import { hashOf } from "../../base/ids.ts";
import { ipPrefixOf } from "../../base/ip-addresses.ts";
import { MINUTE } from "../../base/time.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Store } from "../../ports/services.ts";
import { Records, sortableTime } from "../../store/records.ts";
import { submissions } from "../../store/submissions.ts";

/* Detects a form that arrives twice, by a double tap or a host's repeated event. Its hash is its fingerprint. */

/** The id and time of a form's first arrival. A repeat takes these too, so that the two are one submission. */
const Identity = v.object({ id: v.string(), sentAt: v.number() });
type Identity = v.InferOutput<typeof Identity>;

export const fingerprints = new Records("fingerprints", Identity);

/** A fingerprint is stored for each period of this length, so that words sent much later count as new. */
const PERIOD = 10 * MINUTE;

/** Returns the identity to store the form under, and the `duplicate` if a stored submission already has it. */
export async function deduplicate(
  store: Store,
  draft: Submission,
  salt = "",
): Promise<{ identity: Identity; duplicate?: Submission }> {
  const fingerprint = fingerprintOf(draft, salt);
  const { id, sentAt } = draft;
  // Looking a minute back catches a pair that falls on both sides of a period's end.
  const periodStarts = new Set([sentAt - MINUTE, sentAt].map((time) => time - (time % PERIOD)));
  let firstArrival: Identity | undefined;
  for (const start of periodStarts) {
    const key = `${sortableTime(start)}-${fingerprint}`;
    const { value } = await fingerprints.getOrCreate(store, key, firstArrival ?? { id, sentAt });
    firstArrival ??= value;
  }
  const identity = firstArrival ?? { id, sentAt };
  const duplicate = await submissions.get(store, identity.id);
  // The same words are a new comment if they were sent after their writer edited or deleted the first one.
  // So this starts again, with the first one's id as a salt, which gives another fingerprint.
  const isNewComment = duplicate?.changedAt !== undefined && duplicate.changedAt <= sentAt;
  return isNewComment ? deduplicate(store, draft, duplicate.id) : { identity, duplicate };
}

function fingerprintOf(draft: Submission, salt: string): string {
  const { path, parent, name, email, url, markdown, overflow, sentAt, reader = "" } = draft;
  // Two anonymous readers can both say “Thanks!”, so they are told apart by IP address.
  const sender = name === ANONYMOUS ? ipPrefixOf(draft.ip ?? "") : name;
  const fields = JSON.stringify([path, parent, sender, email, url, markdown, overflow]);
  // An edit includes its time, since a writer may go back to the words of an earlier edit.
  const editTime = draft.replaces ? String(sentAt) : "";
  // Replies from Mastodon or Bluesky have a `commentId`, which tells two with the same words apart.
  return hashOf(fields + reader + salt + editTime + (draft.commentId ?? ""));
}
