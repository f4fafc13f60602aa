import { html, type Content, type Html } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { cleanLine, plural } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import type { Submission } from "../../comments/submission.ts";
import { findFlood, rejectFlood, restoreFlood, type FloodFilter } from "../../moderation/flood.ts";
import { withoutCredentials } from "../moderator/session.ts";
import { buttonLink, hiddenFields, notice, postForm } from "../page.ts";
import { deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";

/*
 * The moderator's pages for rejecting a flood of spam: all waiting comments with a sender, word or time span.
 * The route `clear` leads to `floodPage` (GET) and `clearFlood` (POST), and `unclear` leads to `undoClearing`.
 */

const TITLE = "Reject many at once";
const SAMPLES = 5;
/** Deadlines for searching and for deciding, counted from the start. A serverless function has only a minute. */
const [SEARCH_TIME, TOTAL_TIME] = [20 * SECOND, 45 * SECOND];

/** Reads the search criteria, if there are any yet. `sender` is the id of one of that sender's comments. */
function filterIn({ fields, clock }: DeskVisit): FloodFilter | undefined {
  const field = (name: string): string => cleanLine(fields.get(name) ?? "");
  const [sender, word, from, to] = ["sender", "word", "from", "to"].map(field);
  if (!sender && !word && !from && !to) return undefined;
  const parseTime = (text: string): number => {
    const time = clock.parse(text);
    if (time !== undefined) return time;
    throw new Problem(`“${text}” is not a date and time. Nothing was changed.`, 400);
  };
  // `at` comes from the confirmation page, so that comments which arrived after it was shown are spared.
  const confirmedUpTo = Number(fields.get("at")) || Date.now();
  const start = from ? parseTime(from) : undefined;
  const endOfLastMinute = to ? parseTime(to) + MINUTE - 1 : Infinity;
  return { sender, word, from: start, to: Math.min(confirmedUpTo, endOfLastMinute) };
}

/** Asks what the comments have in common, and then for a confirmation. */
export const floodPage: DeskHandler = async (visit) => {
  const filter = filterIn(visit);
  if (!filter) return deskPage(visit, TITLE, searchForm(visit));
  const matches = await findFlood(visit, filter, Date.now() + SEARCH_TIME);
  if (matches.length === 0)
    return deskPage(visit, TITLE, [notice("No waiting comment fits that."), searchForm(visit)]);

  const step = Math.ceil(matches.length / SAMPLES);
  const samples = matches.filter((_, index) => index % step === 0);
  const label = `Reject ${plural(matches.length, "comment")}`;
  const content = html`<p>
      ${step > 1 ? "Here are some of them." : ""} You can undo this for 7 days.
    </p>
    ${samples.map((sample) => card(visit, sample))}
    ${postButton(visit, { page: "clear", label, tone: "no" }, { at: String(filter.to) })}`;
  return deskPage(visit, `${label}?`, content);
};

function card({ clock }: DeskVisit, { name, html: text, sentAt }: Submission): Html {
  return html`<article class="card">
    <h2 dir="auto">${name}</h2>
    <p class="faint">${clock.show(sentAt)}</p>
    <p dir="auto">${excerptOf(text, 160)}</p>
  </article>`;
}

/** Rejects as many matches as time allows. Its “Go on” button calls it again for the rest. */
export const clearFlood: DeskHandler = async (visit) => {
  const started = Date.now();
  const filter = filterIn(visit);
  if (!filter) throw new Problem("The form does not say what to reject. Nothing was changed.", 400);
  const matches = await findFlood(visit, filter, started + SEARCH_TIME);
  const done = await rejectFlood(visit, matches, started + TOTAL_TIME);
  // Undo restores what was rejected between these times. “Go on” passes `since` along, so one Undo covers all.
  const since = visit.fields.get("since") ?? String(started);
  const upTo = String(Date.now());
  const undo = postButton(visit, { page: "unclear", label: "Undo", tone: "" }, { since, upTo });
  const goOn = postButton(visit, { page: "clear", label: "Go on", tone: "no" }, { since });
  const content = [nextStep(visit, matches.length - done, goOn), undo];
  return deskPage(visit, `${plural(done, "comment")} rejected`, content);
};

export const undoClearing: DeskHandler = async (visit) => {
  const { fields } = visit;
  const time = (name: string): number => Number(fields.get(name) ?? NaN);
  const deadline = Date.now() + TOTAL_TIME;
  const { done, left } = await restoreFlood(visit, [time("since"), time("upTo")], deadline);
  const goOn = postButton(visit, { page: "unclear", label: "Go on", tone: "yes" });
  return deskPage(visit, `${plural(done, "comment")} restored`, nextStep(visit, left, goOn));
};

function nextStep({ links }: DeskVisit, left: number, goOn: Html): Content {
  return left > 0
    ? [notice(`That leaves ${plural(left, "comment")}.`), goOn]
    : html`<div class="actions">
        ${buttonLink("Back to the waiting comments", links.desk(), "yes")}
      </div>`;
}

/** Renders a button that posts this request's fields, with `extra` added, to another of these pages. */
function postButton(
  { links, fields }: DeskVisit,
  { page, label, tone }: { page: string; label: string; tone: string },
  extra: Record<string, string> = {},
): Html {
  const merged = new Map([...withoutCredentials(fields), ...Object.entries(extra)]);
  const content = html`${hiddenFields([...merged])}<button class="${tone}">${label}</button>`;
  return postForm(links.desk(page), content, "actions");
}

function searchForm({ fields, clock }: DeskVisit): Html {
  const field = (name: string, label: string, type: string): Html =>
    html`<label
      >${label} <input name="${name}" type="${type}" value="${fields.get(name)}"
    /></label>`;
  return html`<form>
    <p>Fill in any of these. You will see what fits before anything is rejected.</p>
    ${field("word", "With this word or link", "text")}
    ${field("from", `Sent from (${clock.timeZone})`, "datetime-local")}
    ${field("to", "Until", "datetime-local")}
    <div class="actions"><button>Find them</button></div>
  </form>`;
}
