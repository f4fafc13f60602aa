/** Waits a random time under a doubling ceiling, so that rivals do not meet again. */
export function backOff(
  attempt: number,
  range: { first: number; most: number; least?: number },
): Promise<void> {
  const wait =
    (range.least ?? 0) + Math.random() * Math.min(range.most, range.first * 2 ** attempt);
  return sleep(wait);
}

export function sleep(time: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, time));
}

/** For work that is started early. A failure is ignored unless the result is awaited. */
export function prefetch<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** How many calls the store takes at a time, where thousands are to be made. */
export const STORE_CONCURRENCY = 50;

/** Maps a few items at a time. Those not begun by the deadline are left out of the result. */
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

export async function withTimeout<T>(limit: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const timeOut = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${limit / 1000} s`)), limit);
  });
  try {
    return await Promise.race([work, timeOut]);
  } finally {
    clearTimeout(timer);
  }
}

/** Asks twice a second until there is an answer, or until the time is up. */
export async function pollUntil<T>(
  limit: number,
  ask: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const until = Date.now() + limit;
  for (;;) {
    const answer = await ask();
    if (answer !== undefined || Date.now() > until) return answer;
    await sleep(500);
  }
}
