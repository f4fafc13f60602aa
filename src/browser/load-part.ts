/** A browser remembers that an import has failed, as when it was offline. So the next try has another URL. */
const retryQueries: Partial<Record<string, string>> = {};

/** Loads one of the script's parts, of which esbuild.config.js makes a file each. `Part` is what it exports. */
export function loadPart<Part>(name: string): Promise<Part> {
  const url = `./${name}.js${retryQueries[name] ?? ""}`;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- the caller names the type
  const loading: Promise<Part> = import(url);
  loading.catch(() => (retryQueries[name] = `?${Math.random()}`));
  return loading;
}
