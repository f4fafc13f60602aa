/* Recognises pages that are not posts by their URL alone. A `key` is a URL's path, such as `2026/kites`. */

/** Whether a folder of this name holds listings, drafts, or copies of the posts in another format. */
export function isNonPostFolder(name = ""): boolean {
  return /^_?(tags?|categor(y|ies)|authors?|series|archives?|drafts?|amp|print)$/i.test(name);
}

export function isNonPostName(name = ""): boolean {
  return isNonPostFolder(name) || /^(404|search|about|contact|privacy)$/i.test(name);
}

export function isPagination(key: string): boolean {
  return /(^|\/)(page\/?\d+|index-?\d+)$/i.test(key);
}

/** Drops the home page, and each page whose URL is a parent folder of another page in the list. */
export function withoutIndexes<T extends { key: string }>(pages: T[]): T[] {
  const folders = new Set(pages.flatMap(({ key }) => parentFolders(key)));
  return pages.filter(({ key }) => key !== "index" && !folders.has(key));
}

/** Lists a key's parent folders: for `a/b/c`, they are `a` and `a/b`. */
export function parentFolders(key: string): string[] {
  const segments = key.split("/");
  return segments.slice(1).map((_, index) => segments.slice(0, index + 1).join("/"));
}
