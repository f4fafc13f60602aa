import { element, formIn } from "./page.ts";
import { keyOf, recall, remember } from "./storage.ts";

/* The reader's own comments, which only their browser shows until they are published. */

const WEEK = 7 * 24 * 3600_000;

function sentOn(section: HTMLElement): URLSearchParams[] {
  const all = recall(keyOf("sent", section))
    .split(" ")
    .map((line) => new URLSearchParams(line));
  return all.filter((sent) => Number(sent.get("at")) > Date.now() - WEEK);
}

export function noteSent(section: HTMLElement, fields: URLSearchParams, at: number): void {
  fields.delete("email");
  fields.set("at", String(at));
  remember(keyOf("sent", section), [...sentOn(section), fields].join(" "));
  showSent(section);
  [...section.querySelectorAll(".postbag-awaiting")].pop()?.scrollIntoView({ block: "center" });
}

export function showSent(section: HTMLElement): void {
  for (const shown of section.querySelectorAll(".postbag-awaiting")) shown.remove();
  const all = sentOn(section);
  const published = [...section.querySelectorAll(".postbag-comment")];
  // A moderator may have edited the text, and then name and time must do.
  for (const isSame of [hasSameText, hasSameName]) {
    for (const sent of all.filter((one) => !one.has("id"))) {
      const isFree = ({ id }: Element): boolean => !all.some((other) => other.get("id") === id);
      const found = published.find((comment) => isFree(comment) && isSame(sent, comment));
      if (found) sent.set("id", found.id);
    }
  }
  remember(keyOf("sent", section), all.join(" "));

  for (const sent of all.filter((one) => !one.has("id"))) {
    const box = element("div", "postbag-awaiting");
    const text = element("div", "", sent.get("comment") ?? "");
    text.dir = "auto";
    box.append(
      element("b", "", sent.get("name") ?? ""),
      " ",
      element("span", "postbag-note", formIn(section)?.dataset.awaiting),
      text,
    );
    const parent = document.getElementById(`comment-${sent.get("parent") ?? ""}`);
    (parent ?? section.querySelector(".postbag-thread"))?.append(box);
  }
}

function secondsApart(sent: URLSearchParams, comment: Element): number {
  const date = comment.querySelector("time")?.dateTime ?? "";
  return Math.abs(Date.parse(date) - Number(sent.get("at"))) / 1000;
}

function hasSameText(sent: URLSearchParams, comment: Element): boolean {
  const letters = (text?: string | null): string | undefined =>
    text?.replace(/\]\(.*?\)|^\d+\.|```.*|[^\p{L}\d]/gmu, "");
  const shown = comment.querySelector(".postbag-text")?.textContent;
  return secondsApart(sent, comment) < 900 && letters(shown) === letters(sent.get("comment"));
}

function hasSameName(sent: URLSearchParams, comment: Element): boolean {
  const name = sent.get("name")?.trim();
  return (
    secondsApart(sent, comment) < 5 && (!name || comment.querySelector("b")?.textContent === name)
  );
}
