import type { Own, Remembered } from "./own-records.ts";
import { all, element, formIn } from "./page.ts";

export interface Action {
  action: "open" | "edit" | "delete";
  comment?: string;
}

/** Gives the API's answer. One that changes something has the comments shown anew. */
type Change = (own: Own, action: Action) => Promise<Record<string, unknown>>;

/** Shows what waits as it will look, and puts Edit and Delete on all of the reader's comments. */
export function showOwn(
  section: HTMLElement,
  { comments, labels }: Remembered,
  change: Change,
): void {
  for (const shown of all(section, ".postbag-own")) shown.remove();
  const find = (id?: string): HTMLElement | null => document.getElementById(`comment-${id ?? ""}`);
  for (const own of comments) {
    const box = element("div", "postbag-own");
    const published = find(own.id)?.querySelector(":scope > article .postbag-text");
    // It has been removed, or may never have been sent.
    if ((own.id && !published) || own.triedAt) continue;
    if (!own.id || own.isEdited) {
      const note = own.id
        ? labels?.editAwaiting
        : (labels?.awaiting ?? formIn(section)?.dataset.awaiting);
      const text = element("div", "postbag-text", own.markdown);
      Object.assign(text, { dir: "auto" }, own.html && { innerHTML: own.html });
      box.classList.add("postbag-awaiting");
      box.append(
        own.id ? "" : element("b", "", own.name),
        " ",
        element("span", "postbag-note", note),
        text,
      );
    }
    if (labels) box.append(controls(own, labels, change));
    if (published) published.after(box);
    else (find(own.parent) ?? section.querySelector(".postbag-thread"))?.append(box);
  }
}

function controls(
  own: Own,
  labels: NonNullable<Remembered["labels"]>,
  change: Change,
): HTMLElement {
  const place = element("div", "");
  const status = Object.assign(element("p", "postbag-status"), { role: "status" });
  const editor = Object.assign(element("textarea", ""), {
    rows: 6,
    dir: "auto",
    ariaLabel: labels.comment,
  });

  function offer(...actions: [label: string | undefined, act: () => unknown][]): HTMLElement {
    const row = element("p", "postbag-buttons");
    for (const [label, onclick] of actions)
      row.append(Object.assign(element("button", "", label), { type: "button", onclick }));
    return row;
  }
  async function send(action: Action): Promise<void> {
    place.inert = true;
    const { markdown, error = labels.notChanged } = await change(own, action);
    place.inert = false;
    status.textContent = typeof markdown !== "string" && typeof error === "string" ? error : "";
    if (typeof markdown === "string") edit(markdown);
  }
  function rest(): void {
    place.replaceChildren(
      offer(
        // A moderator may have changed the words that this browser remembers.
        [labels.edit, () => send({ action: "open" })],
        [labels.delete, () => confirm(labels.deleteTitle) && send({ action: "delete" })],
      ),
      status,
    );
  }
  function edit(markdown: string): void {
    editor.value = markdown;
    place.replaceChildren(
      editor,
      offer(
        [labels.save, () => send({ action: "edit", comment: editor.value })],
        [labels.cancel, rest],
      ),
      status,
    );
    editor.focus();
  }

  rest();
  return place;
}
