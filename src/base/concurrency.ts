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

/** For work that is begun early. Its failure is left to whoever awaits it, and nobody need. */
export function ahead<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** How many calls the store takes at a time, where thousands are to be made. */
export const MANY = 50;

/** Maps `width` items at a time. Those not begun by `until` are left for another run. */
export async function mapSome<T, R>(
  items: T[],
  work: (item: T) => Promise<R>,
  until = Infinity,
  width = 10,
): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length && Date.now() < until; start += width) {
    results.push(...(await Promise.all(items.slice(start, start + width).map(work))));
  }
  return results;
}

export function inGroupsOf<T>(size: number, items: T[]): T[][] {
  const starts = Array.from({ length: Math.ceil(items.length / size) }, (_, group) => group * size);
  return starts.map((start) => items.slice(start, start + size));
}

export async function withinTime<T>(limit: number, work: Promise<T>): Promise<T> {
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
export async function eventually<T>(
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
