import { ask, hasServiceWorker } from "./requests.ts";
import { recall } from "./storage.ts";

/** Shows what has changed since the page was built, and the reader's own comments. */
export async function refresh(section: HTMLElement): Promise<void> {
  const { path = "" } = section.dataset;
  const scrolledTo = scrollY;
  // One answer serves the whole site, so a CDN nearly always has it. But it says what has changed
  // since the latest build, and a service worker may have kept this page from an older one.
  const { changed } = await ask(section, "thread");
  const listed: unknown =
    changed instanceof Object ? new Map(Object.entries(changed)).get(path) : "";
  const version = listed ?? (hasServiceWorker() ? "any" : undefined);
  if (typeof version === "string") {
    const [{ html }, { showChanges }] = await Promise.all([
      ask(section, `thread?path=${encodeURIComponent(path)}&v=${version}`),
      import("./thread.ts"),
    ]);
    if (path === section.dataset.path) showChanges(section, html, scrolledTo);
  }
  if (path === section.dataset.path && recall("secret"))
    await (await import("./own.ts")).checkOwn(section);
}
