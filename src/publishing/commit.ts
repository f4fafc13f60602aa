import { backOff, mapConcurrent } from "../base/concurrency.ts";
import { Collision, messageOf, Outage, Retryable, UnconfirmedWrite } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";

/** How long a commit is retried. Even if the last try times out, it ends within a serverless function's minute. */
export const RETRY_PERIOD = 30 * SECOND;
/** This long after a commit was begun, it is either in git and can be read, or will never get there. */
export const COMMIT_SETTLE_TIME = 2 * MINUTE;
/** How long after a commit GitHub may still give the file as it was. */
export const READ_LAG = 15 * SECOND;
/** A commit is given up once this many of its tries have got no proper response. */
const MAX_OUTAGES = 3;
/** A lasting fault can look like a collision. At four calls a try, this many stay within a Worker's fifty. */
const MAX_COLLISIONS = 10;

/** A change to one file. A `Draft` is its result: the new `text`, if there is one, and any data of the caller's. */
export interface FileChange<Draft> {
  file: string;
  /** Makes the draft from the file's content. It runs on each try, since another commit may come in between. */
  change: (bytes: Uint8Array | undefined) => Draft | Promise<Draft>;
  /** The file may not exist yet. If it looks missing, the token is not checked: a bad one fails the write anyway. */
  mayBeNew?: boolean;
}

interface CommitRequest<Draft, Prepared> {
  files: FileChange<Draft>[];
  /** Runs once, before the first write. It returns the commit message, and a `cancel` in case no commit is made. */
  prepare: (drafts: Draft[]) => Promise<Prepared>;
  /** When to stop trying again. */
  deadline: number;
}

interface CommitResult<Draft, Prepared> {
  /** The drafts of the last try. */
  drafts: Draft[];
  /** What `prepare` returned. It is missing if the files needed no change, and no commit was made. */
  prepared?: Prepared;
  /** When the write was sent. It is missing if there was none, or if its response was lost. */
  writtenAt?: number;
}

/**
 * Reads the files, changes them, writes them as one commit, and retries the whole on failure. A write names
 * the version that was read, so it is refused if another came first. If a write succeeds but its response
 * is lost, the next read finds nothing left to change.
 */
export async function commit<
  Draft extends { text?: string },
  Prepared extends { message: string; cancel?: () => Promise<unknown> },
>(
  repository: Repository,
  { files, prepare, deadline }: CommitRequest<Draft, Prepared>,
): Promise<CommitResult<Draft, Prepared>> {
  let prepared: Prepared | undefined;
  let mayHaveCommitted = false;
  let outages = 0;
  let collisions = 0;
  for (let attempt = 0; ; attempt++) {
    let writtenAt: number | undefined;
    try {
      const drafts = await mapConcurrent(files, async ({ file, change, mayBeNew }) => {
        const skipsCheck = attempt === 0 && mayBeNew;
        const found = await (skipsCheck ? repository.read(file) : readConfirmed(repository, file));
        return { ...(await change(found?.bytes)), file, version: found?.version };
      });
      const [firstWrite, ...otherWrites] = drafts.flatMap(({ file, text, version }) =>
        text === undefined ? [] : { file, text, version },
      );
      // If nothing is left to write, either an earlier try succeeded after all, or no change was needed.
      if (!firstWrite && mayHaveCommitted) return { drafts, prepared };
      if (!firstWrite) {
        await prepared?.cancel?.();
        return { drafts };
      }
      prepared ??= await prepare(drafts);
      writtenAt = Date.now();
      await repository.write([firstWrite, ...otherWrites], prepared.message);
      return { drafts, prepared, writtenAt };
    } catch (error) {
      const isOutage = error instanceof Outage;
      // A write that got no proper response may still have taken effect.
      if (isOutage && writtenAt !== undefined) mayHaveCommitted = true;
      const minimumWait = error instanceof Retryable ? error.retryAfter : 0;
      if (error instanceof Collision) collisions++;
      else if (isOutage) outages++;
      const hasTriesLeft = outages < MAX_OUTAGES && collisions < MAX_COLLISIONS;
      const isRetryable = error instanceof Retryable || (isOutage && hasTriesLeft);
      if (!isRetryable || Date.now() + minimumWait > deadline) {
        if (mayHaveCommitted) throw new UnconfirmedWrite(messageOf(error), 502);
        await prepared?.cancel?.();
        throw error;
      }
      await backOff(attempt, { initial: 200, max: 2 * SECOND, min: minimumWait });
    }
  }
}

/** Reads a file. If it is missing, checks the token and reads again: without access, any file looks missing. */
async function readConfirmed(repository: Repository, file: string): ReturnType<Repository["read"]> {
  const found = await repository.read(file);
  if (found || !repository.confirmVisible) return found;
  await repository.confirmVisible();
  return repository.read(file);
}

export async function readThread({ repository }: Services, file: string): Promise<Thread> {
  return parseThread(file, (await readConfirmed(repository, file))?.bytes);
}
