import { all } from "./page.ts";

/* Some themes colour only their own components in dark mode, and leave all other text black. */

/** Marks each section that would inherit dark text on a dark background. */
export function suitBackground(): void {
  for (const section of all(document, ".postbag")) {
    const around = section.parentElement ?? section;
    const [text = 1] = lightnessAndOpacity(getComputedStyle(around).color);
    section.classList.toggle("postbag-on-dark", text < 0.5 && isOnDark(around));
  }
}

/** A theme may switch by an attribute, a media query or another stylesheet, and take its time. */
export function followTheme(): void {
  let frame = 0;
  function soon(): void {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(suitBackground);
  }
  for (const type of ["click", "load", "transitionend"])
    document.addEventListener(type, soon, true);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", soon);
  for (const root of all(document, "html, body"))
    new MutationObserver(soon).observe(root, { attributes: true });
}

function isOnDark(element: Element | null): boolean {
  if (!element) return false;
  const [lightness = 1, opacity = 1] = lightnessAndOpacity(
    getComputedStyle(element).backgroundColor,
  );
  return opacity < 0.5 ? isOnDark(element.parentElement) : lightness < 0.5;
}

/** Each from 0 to 1. The browser does the converting, on an element that is never shown. */
function lightnessAndOpacity(colour: string): (number | undefined)[] {
  const probe = document.head.appendChild(document.createElement("meta"));
  probe.style.color = `color-mix(in oklab, ${colour}, ${colour})`;
  const numbers = getComputedStyle(probe)
    .color.match(/[\d.e-]+(?=[ )])/g)
    ?.map(Number);
  probe.remove();
  return [numbers?.[0], numbers?.[3]];
}
