import { backOff, mapConcurrent } from "../base/concurrency.ts";
import { messageOf, Outage, Retryable, UnconfirmedWrite } from "../base/problem.ts";
import { MINUTE, SECOND } from "../base/time.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import type { Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";

/** For how long a commit is tried again. With one last try that times out, it ends inside a function's minute. */
export const RETRY_PERIOD = 30 * SECOND;
/** After this long, a commit that was begun has landed and can be read, or it never will. */
export const COMMIT_TIMEOUT = 2 * MINUTE;
/** How long after a commit GitHub may still give the file as it was. */
export const READ_LAG = 15 * SECOND;
const MAX_OUTAGES = 3;

/** `Draft` is whatever the caller wants back for each file. It has the new `text`, if that differs. */
export interface FileChange<Draft> {
  file: string;
  /** Runs on each read, since another commit may have come in between. */
  change: (bytes: Uint8Array | undefined) => Draft;
  /** A missing file would lead to a write, which would show a token that has lost its access. */
  mayBeNew?: boolean;
}

interface CommitRequest<Draft, Prepared> {
  files: FileChange<Draft>[];
  /** Runs once, before the first write. What it gives is cancelled if no write can have landed. */
  prepare: (drafts: Draft[]) => Promise<Prepared>;
  /** When to stop trying again. */
  deadline: number;
}

interface CommitResult<Draft, Prepared> {
  /** From the last read. */
  drafts: Draft[];
  /** Missing if the files needed no change, and no commit was made. */
  prepared?: Prepared;
  /** When the write was sent, unless its answer was lost. */
  writtenAt?: number;
}

/**
 * Reads the files, changes them and writes them as one commit, and starts again if that fails. A
 * write names the version that was read, so one that follows a stale read is refused. One whose
 * answer was lost is found by the next read.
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
      const least = error instanceof Retryable ? error.retryAfter : 0;
      const isRetryable =
        error instanceof Retryable || (error instanceof Outage && ++outages < MAX_OUTAGES);
      if (!isRetryable || Date.now() + least > deadline) {
        if (mayHaveLanded) throw new UnconfirmedWrite(messageOf(error), 502);
        await prepared?.cancel?.();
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
