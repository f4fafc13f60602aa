export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  text = "",
): HTMLElementTagNameMap[K] {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

export function field(form: HTMLFormElement, name: string): HTMLInputElement | null {
  return form.querySelector(`[name=${name}]`);
}

export function all(parent: ParentNode, selector: string): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>(selector)];
}

export function formIn(section: HTMLElement): HTMLFormElement | null {
  return section.querySelector<HTMLFormElement>(".postbag-form");
}

/** Fires `postbag:update` on new content, for the site's own scripts, such as one that renders maths. */
export function announceNew(content: Element): void {
  content.dispatchEvent(new Event("postbag:update", { bubbles: true }));
}
