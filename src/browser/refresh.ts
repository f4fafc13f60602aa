import { callApi, hasServiceWorker } from "./requests.ts";
import { recall } from "./storage.ts";

/** Shows what has changed since the page was built, and the reader's own comments. */
export async function refresh(section: HTMLElement): Promise<void> {
  const { path = "" } = section.dataset;
  const scrolledTo = scrollY;
  // This lists the posts whose threads have changed, for the whole site, so a CDN nearly always has it. It
  // covers changes since the latest build, but a service worker may have kept this page from an older one.
  const { changed } = await callApi(section, "thread");
  const listed: unknown =
    changed instanceof Object ? new Map(Object.entries(changed)).get(path) : "";
  const version = listed ?? (hasServiceWorker() ? "any" : undefined);
  if (typeof version === "string") {
    const [{ html }, { showChanges }] = await Promise.all([
      callApi(section, `thread?path=${encodeURIComponent(path)}&v=${version}`),
      import("./thread.ts"),
    ]);
    if (path === section.dataset.path) showChanges(section, html, scrolledTo);
  }
  if (path === section.dataset.path && recall("secret"))
    await (await import("./own.ts")).checkOwn(section);
}
