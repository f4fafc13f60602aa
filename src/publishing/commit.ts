import { backOff, mapConcurrent } from "../base/concurrency.ts";
import { messageOf, Outage, Retryable, UnconfirmedWrite } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";

/** How long a commit is retried. Even if the last try times out, it ends within the minute that a function has. */
export const RETRY_PERIOD = 30 * SECOND;
/** This long after a commit was begun, it has either landed and can be read, or will never land. */
export const COMMIT_TIMEOUT = 2 * MINUTE;
/** How long after a commit GitHub may still give the file as it was. */
export const READ_LAG = 15 * SECOND;
const MAX_OUTAGES = 3;

/** A change to one file. `Draft` is whatever the caller wants back. It has a `text` if the file is to be written. */
export interface FileChange<Draft> {
  file: string;
  /** Runs on each read, since another commit may have come in between. */
  change: (bytes: Uint8Array | undefined) => Draft;
  /** Skips the check that a missing file is really missing: the write that follows would reveal a bad token. */
  mayBeNew?: boolean;
}

interface CommitRequest<Draft, Prepared> {
  files: FileChange<Draft>[];
  /** Runs once, before the first write, and supplies the message. Its `cancel` is called if nothing gets written. */
  prepare: (drafts: Draft[]) => Promise<Prepared>;
  /** When to stop trying again. */
  deadline: number;
}

interface CommitResult<Draft, Prepared> {
  /** From the last read. */
  drafts: Draft[];
  /** Missing if the files needed no change, and no commit was made. */
  prepared?: Prepared;
  /** When the write was sent. Missing if its response was lost. */
  writtenAt?: number;
}

/**
 * Reads the files, changes them, writes them as one commit, and retries the whole on failure. A write names
 * the version that was read, so it is refused if another came first. If a write lands but its response is
 * lost, the next read finds nothing left to change.
 */
export async function commit<
  Draft extends { text?: string },
  Prepared extends { message: string; cancel?: () => Promise<unknown> },
>(
  repository: Repository,
  { files, prepare, deadline }: CommitRequest<Draft, Prepared>,
): Promise<CommitResult<Draft, Prepared>> {
  let prepared: Prepared | undefined;
  let mayHaveLanded = false;
  let outages = 0;
  for (let attempt = 0; ; attempt++) {
    let writtenAt: number | undefined;
    try {
      const drafts = await mapConcurrent(files, async ({ file, change, mayBeNew }) => {
        const read =
          attempt === 0 && mayBeNew ? repository.read(file) : readConfirmed(repository, file);
        const { bytes, version } = (await read) ?? {};
        return { ...change(bytes), file, version };
      });
      const [first, ...others] = drafts.flatMap(({ file, text, version }) =>
        text === undefined ? [] : { file, text, version },
      );
      if (!first && mayHaveLanded) return { drafts, prepared };
      if (!first) {
        await prepared?.cancel?.();
        return { drafts };
      }
      prepared ??= await prepare(drafts);
      writtenAt = Date.now();
      await repository.write([first, ...others], prepared.message);
      return { drafts, prepared, writtenAt };
    } catch (error) {
      mayHaveLanded ||= writtenAt !== undefined && error instanceof Outage;
      const minimumWait = error instanceof Retryable ? error.retryAfter : 0;
      const isRetryable =
        error instanceof Retryable || (error instanceof Outage && ++outages < MAX_OUTAGES);
      if (!isRetryable || Date.now() + minimumWait > deadline) {
        if (mayHaveLanded) throw new UnconfirmedWrite(messageOf(error), 502);
        await prepared?.cancel?.();
        throw error;
      }
      await backOff(attempt, { first: 200, most: 2 * SECOND, least: minimumWait });
    }
  }
}

/** Reads a file. If it is missing, this checks the token first: without access, every file looks missing. */
async function readConfirmed(repository: Repository, file: string): ReturnType<Repository["read"]> {
  const found = await repository.read(file);
  if (found || !repository.confirmVisible) return found;
  await repository.confirmVisible();
  return repository.read(file);
}

export async function readThread({ repository }: Services, file: string): Promise<Thread> {
  return parseThread(file, (await readConfirmed(repository, file))?.bytes);
}
