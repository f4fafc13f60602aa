import type { Labels, Shown } from "./view.ts";
import { element } from "../page.ts";

export interface Action {
  action: "open" | "edit" | "delete";
  comment?: string;
}

/** Sends an action on the comment to the API, and returns the JSON response. */
type Change = (action: Action) => Promise<Record<string, unknown>>;

/** What was typed into the editor before the page was last left, and the way to keep or forget it. */
interface EditorDraft {
  text?: string;
  keep: (text: string | undefined) => void;
}

/** The Edit and Delete buttons and the editor for a reader's own comment. They survive a thread's redraw. */
export class Controls {
  readonly #edit: HTMLButtonElement;
  readonly #delete: HTMLButtonElement;
  readonly #editor = element("div", "postbag-editor");
  readonly #text = element("textarea", "");
  readonly #status = element("p", "postbag-status");
  #isBusy = false;

  constructor(
    readonly labels: Labels,
    readonly change: Change,
    readonly draft: EditorDraft,
  ) {
    // Edit fetches the text from the server, since a moderator may have changed what this browser remembers.
    this.#edit = button(labels.edit, () => this.#send({ action: "open" }));
    this.#delete = button(
      labels.delete,
      () => confirm(labels.deleteTitle) && this.#send({ action: "delete" }),
    );
    Object.assign(this.#text, { rows: 6, dir: "auto", ariaLabel: labels.comment });
    this.#text.oninput = () => draft.keep(this.#text.value);
    this.#editor.onkeydown = (event) => this.#closeOnEscape(event);
    this.#status.role = "status";
    if (draft.text !== undefined) this.#show(draft.text);
  }

  showIn({ box, row }: Shown): void {
    row.append(this.#edit, this.#delete);
    box.append(this.#editor, this.#status);
  }

  async #send(action: Action): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    this.#status.textContent = "";
    const { markdown, comments, error = this.labels.notChanged } = await this.change(action);
    this.#isBusy = false;
    // The response has the text to edit after "open", the thread's comments after a change, or else an error.
    if (typeof markdown === "string") this.#open(markdown);
    else if (comments) this.#close();
    else if (typeof error === "string") this.#status.textContent = error;
  }

  #open(markdown: string): void {
    this.#show(markdown);
    this.#text.focus();
  }

  #show(markdown: string): void {
    const buttons = element("p", "postbag-buttons");
    buttons.append(
      button(this.labels.save, () => this.#send({ action: "edit", comment: this.#text.value })),
      button(this.labels.cancel, () => this.#close()),
    );
    this.#text.value = markdown;
    this.#editor.replaceChildren(this.#text, buttons);
    this.#edit.hidden = this.#delete.hidden = true;
  }

  #closeOnEscape({ key, isComposing }: KeyboardEvent): void {
    // While a word is being composed, as in Japanese, Escape only takes that word back.
    if (key === "Escape" && !isComposing) this.#close();
  }

  #close(): void {
    this.draft.keep(undefined);
    this.#edit.hidden = this.#delete.hidden = false;
    this.#editor.replaceChildren();
    this.#status.textContent = "";
    this.#edit.focus();
  }
}

function button(label: string | undefined, onclick: () => unknown): HTMLButtonElement {
  return Object.assign(element("button", "", label), { type: "button", onclick });
}
