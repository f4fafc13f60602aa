import { ask, hasServiceWorker } from "./requests.ts";
import { recall } from "./storage.ts";
import { replaceThread } from "./thread.ts";

/** Shows what has changed since the page was built, and the reader's own comments. */
export async function refresh(section: HTMLElement): Promise<void> {
  const { path = "" } = section.dataset;
  // One answer serves the whole site, so a CDN nearly always has it. But it says what has changed
  // since the latest build, and a service worker may have kept this page from an older one.
  const { changed } = await ask(section, "thread");
  const listed: unknown =
    changed instanceof Object ? new Map(Object.entries(changed)).get(path) : "";
  const version = listed ?? (hasServiceWorker() ? "any" : undefined);
  const { html } =
    typeof version === "string"
      ? await ask(section, `thread?path=${encodeURIComponent(path)}&v=${version}`)
      : {};
  if (path !== section.dataset.path) return;
  replaceThread(section, html);
  if (recall("secret")) await (await import("./own.ts")).checkOwn(section);
}
