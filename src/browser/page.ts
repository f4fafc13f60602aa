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

/** With the reply buttons, which stand outside the form. */
export function fieldsOf(form: HTMLFormElement): URLSearchParams {
  const fields = new URLSearchParams();
  new FormData(form).forEach((value, name) => {
    if (typeof value === "string") fields.append(name, value);
  });
  return fields;
}

/** Makes the form a reply to this comment, or to none if it is not on the page. */
export function choose(parent: string | null): void {
  const radios = [...document.querySelectorAll<HTMLInputElement>(".postbag [name=parent]")];
  const radio = radios.find(({ value }) => value === parent) ?? radios.find(({ value }) => !value);
  if (radio) radio.checked = true;
}

export function all(parent: ParentNode, selector: string): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>(selector)];
}

export function formIn(section: HTMLElement): HTMLFormElement | null {
  return section.querySelector<HTMLFormElement>(".postbag-form");
}
