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

export function htmlIn(reply: unknown): string | undefined {
  const html = reply instanceof Object && "html" in reply && reply.html;
  return typeof html === "string" ? html : undefined;
}

/** Storage can be full or forbidden. Then things last only as long as the page. */
const fallback = new Map<string, string>();

export function recall(key: string): string {
  try {
    return fallback.get(key) ?? localStorage.getItem(`postbag:${key}`) ?? "";
  } catch {
    return "";
  }
}

export function remember(key: string, text: string): void {
  try {
    if (text) localStorage.setItem(`postbag:${key}`, text);
    else localStorage.removeItem(`postbag:${key}`);
  } catch {
    fallback.set(key, text);
  }
}
