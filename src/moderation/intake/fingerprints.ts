import * as v from "valibot";
import { digest } from "../../base/ids.ts";
import { networkOf } from "../../base/network.ts";
import { DAY, MINUTE } from "../../base/time.ts";
import { ANONYMOUS } from "../../comments/form-fields.ts";
import type { Submission } from "../../comments/submission.ts";
import { Records, stamp, type Sweep } from "../../ports/records.ts";
import type { Services } from "../../ports/services.ts";
import type { Store } from "../../ports/store.ts";

const Identity = v.object({ id: v.string(), sentAt: v.number() });

type Identity = v.InferOutput<typeof Identity>;

const fingerprints = new Records("fingerprints/", Identity);

const PERIOD = 10 * MINUTE;

/**
 * Gives one id and time to the same words sent at about the same time, be it a repeated event or a
 * double tap. Looking a minute back catches a pair that falls on both sides of a period's end.
 */
export async function identify(store: Store, draft: Submission, salt = ""): Promise<Identity> {
  const { path, parent, name, email, url, markdown, overflow, sentAt, replaces } = draft;
  if (replaces) return { id: draft.id, sentAt };
  // Two nameless readers can both say “Thanks!”.
  const sender = name === ANONYMOUS ? networkOf(draft.ip ?? "") : name;
  const words = digest(
    JSON.stringify([path, parent, sender, email, url, markdown, overflow]) + salt,
  );
  const own = { id: draft.id, sentAt };
  let identity: Identity | undefined;
  for (const period of new Set([sentAt - MINUTE, sentAt].map((time) => time - (time % PERIOD)))) {
    const { value } = await fingerprints.update(store, `${stamp(period)}-${words}`, (first) =>
      first ? undefined : (identity ?? own),
    );
    identity ??= value;
  }
  return identity ?? own;
}

export async function forgetFingerprints({ store }: Services, sweep: Sweep): Promise<void> {
  await fingerprints.deleteOlderThan(store, 30 * DAY, sweep);
}
