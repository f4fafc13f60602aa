import * as v from "valibot";
import { listKeys, readRecords } from "../../backup/read-pages.ts";
import { requireRestorable, writeRecords } from "../../backup/write-pages.ts";
import { Problem } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { logTransfer } from "../../moderation/log.ts";
import type { ActorServices } from "../../ports/services.ts";
import { PAGE_BYTES, SavedSchema } from "../../store/saved.ts";
import type { Handler, Visit } from "../handler.ts";
import { json, readBody } from "../http.ts";
import { requireBearer } from "./terminal-api.ts";

/* The JSON API of `postbag backup` and `postbag restore`. It gives out readers' addresses, so it is the owner's alone. */

/** `startedAt` is when the command began. It is the same in all its requests. */
const common = { startedAt: v.number() };

/** After this long, a request takes on no more records, and the command sends the rest again. */
const WORK_TIME = 15 * SECOND;

export const backUpKeys: Handler = async (request, visit) => {
  const { owner, body } = await readAsOwner(
    request,
    visit,
    v.object({ ...common, cursor: v.string() }),
  );
  await logTransfer(owner, "backedUp", body.startedAt);
  return json(await listKeys(visit.store, body.cursor));
};

export const backUpRecords: Handler = async (request, visit) => {
  const { owner, body } = await readAsOwner(
    request,
    visit,
    v.object({ ...common, keys: v.array(v.string()) }),
  );
  await logTransfer(owner, "backedUp", body.startedAt);
  return json(await readRecords(visit.store, body.keys, Date.now() + WORK_TIME));
};

/** With `isCheck`, it only sees whether the records could be restored. */
export const restoreRecords: Handler = async (request, visit) => {
  const schema = v.object({ ...common, records: v.array(SavedSchema), isCheck: v.boolean() });
  const { owner, body } = await readAsOwner(request, visit, schema);
  requireRestorable(body.records);
  if (body.isCheck) return json({ done: body.records.length, changed: 0 });
  await logTransfer(owner, "restoredBackup", body.startedAt);
  return json(await writeRecords(visit, body.records, Date.now() + WORK_TIME));
};

async function readAsOwner<T>(
  request: Request,
  visit: Visit,
  schema: v.GenericSchema<unknown, T>,
): Promise<{ owner: ActorServices; body: T }> {
  const moderator = await requireBearer(request, visit);
  if (!moderator.isOwner)
    throw new Problem("Only the owner's token, POSTBAG_TOKEN, may back up or restore.", 403);
  const sent = await readBody(request, PAGE_BYTES);
  const body = v.safeParse(schema, await sent.json().catch(() => undefined));
  if (!body.success) throw new Problem("Use the commands postbag backup and postbag restore.", 400);
  return {
    owner: { ...visit, actor: { kind: "moderator", name: moderator.name } },
    body: body.output,
  };
}
