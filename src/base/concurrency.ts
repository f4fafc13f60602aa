/** Waits a random time under a doubling ceiling, so that rivals do not meet again. */
export function backOff(
  attempt: number,
  range: { first: number; most: number; least?: number },
): Promise<void> {
  const wait =
    (range.least ?? 0) + Math.random() * Math.min(range.most, range.first * 2 ** attempt);
  return new Promise((resolve) => setTimeout(resolve, wait));
}

/** For work that is begun early. Its failure is left to whoever awaits it, and nobody need. */
export function ahead<T>(work: Promise<T>): Promise<T> {
  work.catch(() => undefined);
  return work;
}

/** Maps ten items at a time. Those not begun by `until` are left for another run. */
export async function mapSome<T, R>(
  items: T[],
  work: (item: T) => Promise<R>,
  until = Infinity,
): Promise<R[]> {
  const results: R[] = [];
  for (let start = 0; start < items.length && Date.now() < until; start += 10) {
    results.push(...(await Promise.all(items.slice(start, start + 10).map(work))));
  }
  return results;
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
