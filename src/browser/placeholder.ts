import { announceNew } from "./page.ts";
import { trusted } from "./trusted.ts";

/** For generators that render in the browser: takes the thread and the form from the built page. */
export async function fillPlaceholder(placeholder: HTMLElement): Promise<void> {
  const { postbag } = placeholder.dataset;
  const built = new DOMParser().parseFromString(
    trusted(await (await fetch(location.href)).text()),
    "text/html",
  );
  const baked = built.querySelector<HTMLElement>("[data-postbag]");
  // The reader may have gone on to another post meanwhile.
  if (!baked || baked.dataset.postbag !== postbag || placeholder.dataset.postbag !== postbag)
    return;
  placeholder.innerHTML = trusted(baked.innerHTML);
  announceNew(placeholder);
  const target = document.getElementById(location.hash.slice(1));
  if (placeholder.contains(target)) target?.scrollIntoView();
}
