import { all } from "./page.ts";

/* Keeps comments legible in dark mode, where some themes colour their own parts and leave other text black. */

/** Marks each section that would inherit dark text on a dark background. */
export function adaptToBackground(): void {
  for (const section of all(document, ".postbag")) {
    const parent = section.parentElement ?? section;
    const [textLightness = 1] = measureColour(getComputedStyle(parent).color);
    section.classList.toggle("postbag-on-dark", textLightness < 0.5 && isOnDark(parent));
  }
}

/** Checks again whenever the theme may have changed: by an attribute, a media query, a stylesheet or a fade. */
export function followTheme(): void {
  let frame = 0;
  function scheduleCheck(): void {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(adaptToBackground);
  }
  for (const type of ["click", "load", "transitionend"])
    document.addEventListener(type, scheduleCheck, true);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", scheduleCheck);
  for (const root of all(document, "html, body"))
    new MutationObserver(scheduleCheck).observe(root, { attributes: true });
}

function isOnDark(element: Element | null): boolean {
  if (!element) return false;
  const [lightness = 1, opacity = 1] = measureColour(getComputedStyle(element).backgroundColor);
  return opacity < 0.5 ? isOnDark(element.parentElement) : lightness < 0.5;
}

/** Returns a CSS colour's lightness and opacity, from 0 to 1. The browser converts it, on an unseen element. */
function measureColour(colour: string): (number | undefined)[] {
  const probe = document.head.appendChild(document.createElement("meta"));
  // Mixing a colour with itself makes the browser report it as `oklab(lightness a b / opacity)`. A browser that
  // cannot mix keeps the first, and reports `rgba(red, green, blue, opacity)`. Green then stands for
  // lightness, and is scaled so that 0.5 is the same grey in both: one with a green of 100.
  probe.style.color = colour;
  probe.style.color = `color-mix(in oklab,${colour},${colour})`;
  const { color } = getComputedStyle(probe);
  const [lightness, green = 0, , opacity] = color.match(/[\d.e-]+(?=[ ,)])/g)?.map(Number) ?? [];
  probe.remove();
  return [color.startsWith("rgb") ? green / 200 : lightness, opacity];
}
