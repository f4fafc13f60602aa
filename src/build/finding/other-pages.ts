/* What an address alone says of a page that is no post. */

/** A folder of lists, of drafts, or of the posts in another form. */
export function isOtherFolder(name = ""): boolean {
  return /^_?(tags?|categor(y|ies)|authors?|series|archives?|drafts?|amp|print)$/i.test(name);
}

export function isOtherPage(name = ""): boolean {
  return isOtherFolder(name) || /^(404|search|about|contact|privacy)$/i.test(name);
}

export function isFurtherPageOfList(key: string): boolean {
  return /(^|\/)(page\/?\d+|index-?\d+)$/i.test(key);
}

/** Leaves out the pages that have others of these under their address. */
export function withoutIndexes<T extends { key: string }>(pages: T[]): T[] {
  const folders = new Set(pages.flatMap(({ key }) => foldersAround(key)));
  return pages.filter(({ key }) => key !== "index" && !folders.has(key));
}

/** `a/b/c` is in `a` and in `a/b`. */
export function foldersAround(key: string): string[] {
  const segments = key.split("/");
  return segments.slice(1).map((_, index) => segments.slice(0, index + 1).join("/"));
}
