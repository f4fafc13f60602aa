import { backOff, mapSome } from "../base/concurrency.ts";
import { messageOf } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import { Conflict, Outage, Unconfirmed, type Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";

/** With one last read and write that both time out, this still ends inside a function's minute. */
export const PATIENCE = 30 * SECOND;
/** After this long, a commit that was begun has landed and can be read, or it never will. */
export const LEASE = 2 * MINUTE;
/** How long after a commit GitHub may still give the file as it was. */
export const READ_LAG = 15 * SECOND;
const OUTAGES = 3;

export interface FileChange<Draft> {
  file: string;
  /** The draft has the new `text`, or none if the file already is as it should be. */
  change: (bytes: Uint8Array | undefined) => Draft;
  /** A missing file would lead to a write, so at first it needs no confirming. */
  mayBeNew?: boolean;
}

interface Commit<Draft, Plan> {
  files: FileChange<Draft>[];
  /** Runs once, before the first write. The plan is cancelled if it is sure that no write landed. */
  prepare: (drafts: Draft[]) => Promise<Plan>;
  /** When to stop trying again. */
  until: number;
}

interface Committed<Draft, Plan> {
  /** From the last read. */
  drafts: Draft[];
  /** Missing if no commit was made. */
  plan?: Plan;
  /** When the write was sent, if it was answered. Of two to one file, the later is always later. */
  writtenAt?: number;
}

/**
 * Read, change, write. A write names the version that was read, so one that follows a stale read
 * is refused, and one whose reply was lost is found by the next read.
 */
export async function commit<
  Draft extends { text?: string },
  Plan extends { message: string; cancel?: () => Promise<unknown> },
>(
  repository: Repository,
  { files, prepare, until }: Commit<Draft, Plan>,
): Promise<Committed<Draft, Plan>> {
  let plan: Plan | undefined;
  let mayHaveLanded = false;
  let outages = 0;
  for (let attempt = 0; ; attempt++) {
    let writtenAt: number | undefined;
    try {
      const drafts = await mapSome(files, async ({ file, change, mayBeNew }) => {
        const read =
          attempt === 0 && mayBeNew ? repository.read(file) : readConfirmed(repository, file);
        const { bytes, version } = (await read) ?? {};
        return { ...change(bytes), file, version };
      });
      const [first, ...others] = drafts.flatMap(({ file, text, version }) =>
        text === undefined ? [] : { file, text, version },
      );
      if (!first && mayHaveLanded) return { drafts, plan };
      if (!first) {
        await plan?.cancel?.();
        return { drafts };
      }
      plan ??= await prepare(drafts);
      writtenAt = Date.now();
      await repository.write([first, ...others], plan.message);
      return { drafts, plan, writtenAt };
    } catch (error) {
      mayHaveLanded ||= writtenAt !== undefined && error instanceof Outage;
      const least = error instanceof Conflict ? error.waitAtLeast : 0;
      const passing = error instanceof Conflict || (error instanceof Outage && ++outages < OUTAGES);
      if (!passing || Date.now() + least > until) {
        if (mayHaveLanded) throw new Unconfirmed(messageOf(error), 502);
        await plan?.cancel?.();
        throw error;
      }
      await backOff(attempt, { first: 200, most: 2 * SECOND, least });
    }
  }
}

/** To a token that has lost its access, every file looks missing. */
async function readConfirmed(repository: Repository, file: string): ReturnType<Repository["read"]> {
  const found = await repository.read(file);
  if (found || !repository.confirmVisible) return found;
  await repository.confirmVisible();
  return repository.read(file);
}

export async function readThread({ repository }: Services, file: string): Promise<Thread> {
  return parseThread(file, (await readConfirmed(repository, file))?.bytes);
}
