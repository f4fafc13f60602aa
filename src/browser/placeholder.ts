import { announceNew } from "./page.ts";
import { trusted } from "./trusted.ts";

/** Fills an empty `data-postbag` element from the page's built HTML, for sites that render in the browser. */
export async function fillPlaceholder(placeholder: HTMLElement): Promise<void> {
  const { postbag } = placeholder.dataset;
  const built = new DOMParser().parseFromString(
    trusted(await (await fetch(location.href)).text()),
    "text/html",
  );
  const filled = built.querySelector<HTMLElement>("[data-postbag]");
  // The reader may have gone on to another post meanwhile.
  if (!filled || filled.dataset.postbag !== postbag || placeholder.dataset.postbag !== postbag)
    return;
  placeholder.innerHTML = trusted(filled.innerHTML);
  announceNew(placeholder);
  const target = document.getElementById(location.hash.slice(1));
  if (placeholder.contains(target)) target?.scrollIntoView();
}
