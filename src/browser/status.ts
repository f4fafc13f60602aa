export function showStatus(form: HTMLFormElement, status = ""): void {
  form.querySelector(".postbag-status")?.replaceChildren(status);
}

export function clearPreview(form: HTMLFormElement): void {
  form.querySelector(".postbag-preview")?.replaceChildren();
}
