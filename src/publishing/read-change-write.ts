import { backOff, mapSome } from "../base/concurrency.ts";
import { messageOf } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { parseThread, type Thread } from "../comments/thread.ts";
import { Conflict, Outage, Unconfirmed, type Repository } from "../ports/repository.ts";
import type { Services } from "../ports/services.ts";

/** With one last read and write that both time out, this still ends inside a function's minute. */
export const PATIENCE = 30 * SECOND;
const OUTAGES = 3;

export interface FileChange {
  file: string;
  /** Gives the new text, or nothing if the file already is as it should be. */
  change: (bytes: Uint8Array | undefined) => string | undefined;
  /** A read that needs no confirming, since a missing file would lead to a write. */
  firstRead?: () => ReturnType<Repository["read"]>;
}

export interface Commit {
  files: FileChange[];
  message: () => Promise<string>;
  /** When to stop trying again. */
  until: number;
}

/**
 * Read, change, write. A write names the version that was read, so one that follows a stale read
 * is refused, and one whose reply was lost is found by the next read. Tells whether it may have
 * made a commit.
 */
export async function commit(
  repository: Repository,
  { files, message, until }: Commit,
): Promise<boolean> {
  let unanswered = false;
  let outages = 0;
  for (let attempt = 0; ; attempt++) {
    let writing = false;
    try {
      const writes = await mapSome(files, async ({ file, change, firstRead }) => {
        const current = await (attempt === 0 && firstRead
          ? firstRead()
          : readConfirmed(repository, file));
        const text = change(current?.bytes);
        return text === undefined ? [] : { file, text, version: current?.version };
      });
      const [first, ...others] = writes.flat();
      if (!first) return unanswered;
      const description = await message();
      writing = true;
      await repository.write([first, ...others], description);
      return true;
    } catch (error) {
      unanswered ||= writing && error instanceof Outage;
      const least = error instanceof Conflict ? error.waitAtLeast : 0;
      const passing = error instanceof Conflict || (error instanceof Outage && ++outages < OUTAGES);
      if (!passing || Date.now() + least > until) {
        throw unanswered ? new Unconfirmed(messageOf(error), 502) : error;
      }
      await backOff(attempt, { first: 200, most: 2 * SECOND, least });
    }
  }
}

/** To a token that has lost its access, every file looks missing. */
export async function readConfirmed(
  repository: Repository,
  file: string,
): ReturnType<Repository["read"]> {
  const found = await repository.read(file);
  if (found || !repository.confirmVisible) return found;
  await repository.confirmVisible();
  return repository.read(file);
}

export async function readThread({ repository }: Services, file: string): Promise<Thread> {
  return parseThread(file, (await readConfirmed(repository, file))?.bytes);
}
