import {
  readBackup,
  requirePlaceForBackup,
  writeBackup,
  type Backup,
} from "../../archives/backup-file.ts";
import { messageOf, Problem } from "../../base/problem.ts";
import { complain, progressLine, say } from "../../base/terminal.ts";
import { plural } from "../../base/text.ts";
import { isoDate } from "../../base/time.ts";
import { POST_LIST, PostList } from "../../comments/posts.ts";
import { deployedSite } from "../../services/deployed-site.ts";
import type { DeskClient } from "../../services/desk-client.ts";
import { firstPage, type Saved } from "../../store/saved.ts";
import { openDesk, siteAddress, type DeskOptions } from "../desk.ts";

const RECORDS_PER_PAGE = 1000;

/** `postbag backup`: saves the private store of a running site to a file. */
export async function backup(file: string, options: DeskOptions): Promise<void> {
  requirePlaceForBackup(file);
  const [desk, site, startedAt] = [await openDesk(options), siteAddress(options), Date.now()];
  const progress = progressLine();
  let keys: string[] = [];
  for (let cursor: string | undefined = ""; cursor !== undefined;) {
    const page = await desk.keysToBackUp({ startedAt, cursor });
    [keys, cursor] = [keys.concat(page.keys), page.next];
    progress.show(() => `Found ${plural(keys.length, "record")}`);
  }
  const records: Saved[] = [];
  for (let done = 0; done < keys.length;) {
    const page = await desk.recordsToBackUp({
      startedAt,
      keys: keys.slice(done, done + RECORDS_PER_PAGE),
    });
    records.push(...page.records);
    done += page.done;
    for (const key of page.damaged) complain(`The record ${key} is damaged, and was left out.`);
    progress.show(() => `Read ${done.toLocaleString("en")} of ${plural(keys.length, "record")}`);
  }
  progress.clear();
  writeBackup(file, { site, date: isoDate(startedAt), posts: await postKeysOf(site), records });
  say(
    `Saved ${plural(records.length, "record")} to ${file}. It has readers' addresses, so keep it private.`,
  );
}

/** `postbag restore`: adds a backup's records to the private store of a running site, on any host. */
export async function restore(file: string, options: DeskOptions): Promise<void> {
  const saved = readBackup(file);
  const [desk, site] = [await openDesk(options), siteAddress(options)];
  await requireSameSite(saved, site);
  await sendRecords(desk, saved.records, { isCheck: true });
  const changed = await sendRecords(desk, saved.records, { isCheck: false });
  const count = (fits: (record: Saved) => boolean): number => saved.records.filter(fits).length;
  const waiting = count(
    ({ key, text }) => key.startsWith("submissions/") && text.includes('"status":"waiting"'),
  );
  const subscriptions = count(({ key }) => key.startsWith("subscriptions/"));
  say(
    `The backup of ${saved.date.slice(0, 10)} has ${plural(waiting, "waiting comment")} and ${plural(subscriptions, "subscription")}.`,
  );
  const others =
    changed < saved.records.length ? " The site had the others already, or newer ones." : "";
  say(
    `Restored ${plural(changed, "record")} of ${saved.records.length.toLocaleString("en")}.${others}`,
  );
}

/** Sends all records, a page at a time. Returns how many of them have changed the store. */
async function sendRecords(
  desk: DeskClient,
  records: Saved[],
  { isCheck }: { isCheck: boolean },
): Promise<number> {
  const [progress, startedAt] = [progressLine(), Date.now()];
  const kindOf = (record?: Saved): string | undefined => record?.key.split("/")[0];
  let [done, changed] = [0, 0];
  const howFar = (): string =>
    `${done.toLocaleString("en")} of ${plural(records.length, "record")}`;
  // An empty backup is sent too, so that the token is checked.
  do {
    // A page's records are written at once, and one kind may rest on the kinds before it.
    const next = records.slice(done, done + RECORDS_PER_PAGE);
    const otherKind = next.findIndex((record) => kindOf(record) !== kindOf(next[0]));
    const page = firstPage(otherKind < 0 ? next : next.slice(0, otherKind));
    const result = await desk
      .restore({ startedAt, records: page, isCheck })
      .catch((error: unknown) => {
        const state = isCheck
          ? "Nothing was changed."
          : `It has stopped after ${howFar()}. It is safe to run again.`;
        throw new Problem(`${messageOf(error).replace(" Nothing was changed.", "")} ${state}`);
      });
    done += result.done;
    changed += result.changed;
    progress.show(() => `${isCheck ? "Checked" : "Restored"} ${howFar()}`);
  } while (done < records.length);
  progress.clear();
  return changed;
}

/** A site keeps its posts' keys when it moves, so at another address it must have most of them. */
async function requireSameSite(saved: Backup, site: string): Promise<void> {
  const posts = new Set(await postKeysOf(site));
  const shared = saved.posts.filter((key) => posts.has(key)).length;
  if (saved.site === site || saved.posts.length === 0 || shared > saved.posts.length / 2) return;
  throw new Problem(
    `That backup is of ${saved.site}, and ${site} has ${shared} of its ${plural(saved.posts.length, "post")}. ` +
      `Nothing was changed. If it is the same site, deploy its posts there first.`,
  );
}

async function postKeysOf(site: string): Promise<string[]> {
  const list = await deployedSite(site).read(POST_LIST);
  return list === undefined ? [] : new PostList(list).all().map(({ path }) => path);
}
