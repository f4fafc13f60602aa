import type * as own from "./own.ts";
import type * as placeholder from "./placeholder.ts";
import type * as preview from "./preview.ts";
import type * as thread from "./thread.ts";

/** The parts of the script that are loaded on demand. esbuild.config.js makes a file of each. */
interface Parts {
  own: typeof own;
  placeholder: typeof placeholder;
  preview: typeof preview;
  thread: typeof thread;
}

/** A browser remembers that an import has failed, as when it was offline. So the next try has another URL. */
const retryQueries: Partial<Record<keyof Parts, string>> = {};

export function loadPart<Name extends keyof Parts>(name: Name): Promise<Parts[Name]> {
  const url = `./${name}.js${retryQueries[name] ?? ""}`;
  // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- `Parts` says what each file exports
  const loading: Promise<Parts[Name]> = import(url);
  loading.catch(() => (retryQueries[name] = `?${Math.random()}`));
  return loading;
}
