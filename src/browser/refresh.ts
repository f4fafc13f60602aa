import { loadPart } from "./load-part.ts";
import type * as ownPart from "./own.ts";
import type * as threadPart from "./thread.ts";
import { callApi, hasServiceWorker } from "./requests.ts";
import { recall } from "./storage.ts";

/** Shows what has changed since the page was built, and the reader's own comments. */
export async function refresh(section: HTMLElement, lacksLinked?: boolean): Promise<void> {
  const { path = "" } = section.dataset;
  const scrolledTo = scrollY;
  // `changed` maps each post of the site whose thread has changed since the latest build to a version. All
  // pages share this request, so a CDN nearly always has it. If it fails, the thread is fetched with version "".
  const { changed } = await callApi(section, "thread");
  const listedVersion: unknown = changed instanceof Object ? Reflect.get(changed, path) : "";
  // An unlisted thread is fetched too if this page may be from an older build: a service worker may have kept it,
  // or it `lacksLinked`, the comment that the reader came for.
  const version = listedVersion ?? (hasServiceWorker() || lacksLinked ? "any" : undefined);
  if (typeof version === "string") {
    const [{ html }, { showChanges }] = await Promise.all([
      callApi(section, `thread?path=${encodeURIComponent(path)}&v=${version}`),
      loadPart<typeof threadPart>("thread"),
    ]);
    // The site's router may have given the section to another post in the meantime.
    if (path === section.dataset.path) showChanges(section, html, scrolledTo);
  }
  if (path === section.dataset.path && recall("secret"))
    await (await loadPart<typeof ownPart>("own")).checkOwn(section);
}
