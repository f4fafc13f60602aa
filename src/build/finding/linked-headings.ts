/** The prose from a heading that links to `href` up to the next such heading, as offsets in the page's prose. */
export interface LinkedText {
  href: string;
  start: number;
  /** Undefined if it runs to the page's end. */
  end?: number;
}

/** Follows a page's tags, and notes the headings that link to a page, as the titles in a list of posts do. */
export class LinkedHeadings {
  readonly texts: LinkedText[] = [];
  #openLink: string | undefined;
  #openHeading: string | undefined;
  /** The tag of the last heading that had a link. */
  #lastLinked = "";

  open(tag: string, href: string | undefined, prose: number): void {
    const isHeading = /^h[1-4]$/.test(tag);
    if (isHeading) this.#openHeading = tag;
    else if (tag === "a" && !href?.startsWith("#")) this.#openLink = href;
    else return;
    // Headings of the same or a lower rank may be part of the text.
    if (isHeading && tag < this.#lastLinked) this.#endText(prose);
    if (!this.#openHeading || !this.#openLink) return;
    this.#endText(prose);
    this.texts.push({ href: this.#openLink, start: prose });
    this.#lastLinked = this.#openHeading;
    // Only a heading's first link counts.
    this.#openHeading = undefined;
  }

  close(tag: string): void {
    if (tag === "a") this.#openLink = undefined;
    if (tag === this.#openHeading) this.#openHeading = undefined;
  }

  #endText(prose: number): void {
    const last = this.texts.at(-1);
    if (last) last.end ??= prose;
  }
}
