import * as v from "valibot";
import { digest } from "../../base/ids.ts";
import { networkOf } from "../../base/network.ts";
import { MINUTE } from "../../base/time.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import type { Submission } from "../../comments/submission.ts";
import type { Store } from "../../ports/store.ts";
import { Records, stamp } from "../../store/records.ts";
import { submissions } from "../../store/submissions.ts";

const Identity = v.object({ id: v.string(), sentAt: v.number() });
type Identity = v.InferOutput<typeof Identity>;

export const fingerprints = new Records("fingerprints/", Identity);

const PERIOD = 10 * MINUTE;

/**
 * Gives one id and time to the same words sent at about the same time, be it a repeated event or a
 * double tap, and the `twin` if that is stored. Looking a minute back catches a pair that falls on
 * both sides of a period's end.
 */
export async function identify(
  store: Store,
  draft: Submission,
  salt = "",
): Promise<{ identity: Identity; twin?: Submission }> {
  const { id, path, parent, name, email, url, markdown, overflow, sentAt, reader = "" } = draft;
  // Two nameless readers can both say “Thanks!”.
  const sender = name === ANONYMOUS ? networkOf(draft.ip ?? "") : name;
  const fields = JSON.stringify([path, parent, sender, email, url, markdown, overflow]);
  // A writer may well go back to the words of an earlier edit.
  const edit = draft.replaces ? String(sentAt) : "";
  // A network tells two replies apart itself, even if they have the same words.
  const words = digest(fields + reader + salt + edit + (draft.commentId ?? ""));
  let first: Identity | undefined;
  for (const period of new Set([sentAt - MINUTE, sentAt].map((time) => time - (time % PERIOD)))) {
    const { value } = await fingerprints.update(store, `${stamp(period)}-${words}`, (known) =>
      known ? undefined : (first ?? { id, sentAt }),
    );
    first ??= value;
  }
  const identity = first ?? { id, sentAt };
  const twin = await submissions.get(store, identity.id);
  // The same words, sent after their writer had edited or deleted the first, are another comment.
  const isAnother = twin?.changedAt !== undefined && twin.changedAt <= sentAt;
  return isAnother ? identify(store, draft, twin.id) : { identity, twin };
}
