/** Holds values when localStorage is full or forbidden. They then last only as long as the page. */
const fallback = new Map<string, string>();

export function recall(key: string): string {
  try {
    return fallback.get(key) ?? localStorage.getItem(`postbag:${key}`) ?? "";
  } catch {
    return "";
  }
}

export function remember(key: string, text: string): void {
  try {
    if (text) localStorage.setItem(`postbag:${key}`, text);
    else localStorage.removeItem(`postbag:${key}`);
  } catch {
    fallback.set(key, text);
  }
}

/** Lists the keys under which the reader's own comments are stored, one for each post. */
export function keysOfOwn(): string[] {
  try {
    return Object.keys(localStorage).flatMap((key) => /^postbag:(own:.*)/.exec(key)?.[1] ?? []);
  } catch {
    return [];
  }
}

export function keyOf(kind: "draft" | "own", section: HTMLElement): string {
  return `${kind}:${section.dataset.path ?? ""}`;
}
