/** Sleeps for a random time, under a ceiling that doubles at each attempt, so that retries do not collide. */
export function backOff(
  attempt: number,
  range: { initial: number; max: number; min?: number },
): Promise<void> {
  const ceiling = Math.min(range.max, range.initial * 2 ** attempt);
  return sleep((range.min ?? 0) + Math.random() * ceiling);
}

export function sleep(time: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, time));
}

/** Marks a promise as started early: its failure is ignored unless the result is awaited. */
export function prefetch<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** How many calls to make to the key-value store at a time, where thousands are to be made. */
export const STORE_CONCURRENCY = 50;

/** Maps items in concurrent batches. Items not started by the deadline are left out of the result. */
export async function mapConcurrent<T, R>(
  items: T[],
  work: (item: T) => Promise<R>,
  { deadline = Infinity, concurrency = 10 } = {},
): Promise<R[]> {
  const results: R[] = [];
  for (const group of inGroupsOf(concurrency, items)) {
    if (Date.now() >= deadline) break;
    results.push(...(await Promise.all(group.map(work))));
  }
  return results;
}

export function inGroupsOf<T>(size: number, items: T[]): T[][] {
  const starts = Array.from({ length: Math.ceil(items.length / size) }, (_, group) => group * size);
  return starts.map((start) => items.slice(start, start + size));
}

export function withTimeout<T>(limit: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeOut = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${limit / 1000} s`)), limit);
  });
  return Promise.race([work, timeOut]).finally(() => clearTimeout(timer));
}

/** Polls twice a second until `poll` returns a value. Returns undefined after `limit` milliseconds. */
export async function pollUntil<T>(
  limit: number,
  poll: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const deadline = Date.now() + limit;
  for (;;) {
    const result = await poll();
    if (result !== undefined || Date.now() > deadline) return result;
    await sleep(500);
  }
}
