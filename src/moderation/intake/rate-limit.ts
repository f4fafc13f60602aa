import * as v from "valibot";
import { digest } from "../../base/ids.ts";
import { MINUTE } from "../../base/time.ts";
import { Records, stamp, type Sweep } from "../../ports/records.ts";
import type { Services } from "../../ports/services.ts";
import { Refusal } from "../../render/refusal.ts";

const PERIOD = 10 * MINUTE;
const turns = new Records("turns/", v.object({ times: v.array(v.number()) }));

/** Throws if `who` has had their share in the last ten minutes. Only a salted hash of `who` is kept. */
export async function admit(
  { store, settings }: Services,
  who: string,
  share: number,
): Promise<void> {
  const now = Date.now();
  const hash = digest(`${settings.moderators[0]?.token ?? ""} ${who}`);
  const nameAt = (time: number): string => `${stamp(time - (time % PERIOD))}-${hash}`;
  const earlier =
    (await turns.get(store, nameAt(now - PERIOD)))?.times.filter((time) => time > now - PERIOD) ??
    [];
  const { changed } = await turns.update(store, nameAt(now), ({ times } = { times: [] }) =>
    earlier.length + times.length < share ? { times: [...times, now + Math.random()] } : undefined,
  );
  if (!changed) throw new Refusal("tooMany", 429);
}

export async function forgetTurns({ store }: Services, sweep: Sweep): Promise<void> {
  await turns.deleteOlderThan(store, 2 * PERIOD, sweep);
}
