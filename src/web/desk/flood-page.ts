import { html, type Content, type Html } from "../../base/html.ts";
import { Problem } from "../../base/problem.ts";
import { cleanLine, plural } from "../../base/text.ts";
import { MINUTE, SECOND } from "../../base/time.ts";
import { excerptOf } from "../../comments/html/prose.ts";
import { findFlood, rejectFlood, restoreFlood, type Flood } from "../../moderation/flood.ts";
import { buttonLink, hiddenFields, notice } from "../page.ts";
import { deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";

const TITLE = "Reject many at once";
const SAMPLES = 5;
/** Of a function's minute. */
const [FINDING, WORKING] = [20 * SECOND, 45 * SECOND];

/** Nothing, until the moderator has said what to look for. */
function floodIn({ fields, clock }: DeskVisit): Flood | undefined {
  const [sender, word, from, to] = ["sender", "word", "from", "to"].map((name) =>
    cleanLine(fields.get(name) ?? ""),
  );
  if (!sender && !word && !from && !to) return undefined;
  const instant = (local: string): number => {
    const time = clock.read(local);
    if (time === undefined)
      throw new Problem(`“${local}” is not a date and time. Nothing was changed.`, 400);
    return time;
  };
  const lookedAt = Number(fields.get("at")) || Date.now();
  return {
    sender,
    word,
    from: from ? instant(from) : undefined,
    to: Math.min(lookedAt, to ? instant(to) + MINUTE - 1 : Infinity),
  };
}

/** Asks what the comments have in common, and then for a confirmation. */
export const floodPage: DeskHandler = async (visit) => {
  const flood = floodIn(visit);
  if (!flood) return deskPage(visit, TITLE, searchForm(visit));
  const found = await findFlood(visit, flood, Date.now() + FINDING);
  if (found.length === 0)
    return deskPage(visit, TITLE, [notice("No waiting comment fits that."), searchForm(visit)]);

  const step = Math.ceil(found.length / SAMPLES);
  const samples = found
    .filter((_, index) => index % step === 0)
    .map(
      ({ name, html: text, sentAt }) =>
        html`<article class="card">
          <h2 dir="auto">${name}</h2>
          <p class="faint">${visit.clock.show(sentAt)}</p>
          <p dir="auto">${excerptOf(text, 160)}</p>
        </article>`,
    );
  const content = html`<p>
      ${step > 1 ? "Here are some of them." : ""} You can undo this for 7 days.
    </p>
    ${samples}
    ${sendAgain(visit, "clear", `Reject ${plural(found.length, "comment")}`, "no", [["at", String(flood.to)]])}`;
  return deskPage(visit, `Reject ${plural(found.length, "comment")}?`, content);
};

export const clearFlood: DeskHandler = async (visit) => {
  const started = Date.now();
  const flood = floodIn(visit);
  if (!flood) throw new Problem("The form does not say what to reject. Nothing was changed.", 400);
  const found = await findFlood(visit, flood, started + FINDING);
  const done = await rejectFlood(visit, found, started + WORKING);
  const since = visit.fields.get("since") ?? String(started);
  const undo = sendAgain(visit, "unclear", "Undo", "", [
    ["since", since],
    ["upTo", String(Date.now())],
  ]);
  const goOn = sendAgain(visit, "clear", "Go on", "no", [["since", since]]);
  return deskPage(visit, `${plural(done, "comment")} rejected`, [
    rest(visit, found.length - done, goOn),
    undo,
  ]);
};

export const undoClearing: DeskHandler = async (visit) => {
  const { fields } = visit;
  const time = (name: string): number => Number(fields.get(name) ?? NaN);
  const { done, left } = await restoreFlood(
    visit,
    [time("since"), time("upTo")],
    Date.now() + WORKING,
  );
  return deskPage(
    visit,
    `${plural(done, "comment")} restored`,
    rest(visit, left, sendAgain(visit, "unclear", "Go on", "yes", [])),
  );
};

function rest({ links }: DeskVisit, left: number, goOn: Html): Content {
  return left > 0
    ? [notice(`That leaves ${plural(left, "comment")}.`), goOn]
    : html`<div class="actions">
        ${buttonLink("Back to the waiting comments", links.desk(), "yes")}
      </div>`;
}

/** A button that posts this page's fields, and some more. */
function sendAgain(
  { links, fields }: DeskVisit,
  page: string,
  label: string,
  tone: string,
  more: [string, string][],
): Html {
  const kept = [...fields].filter(([name]) => name !== "token" && name !== "username");
  return html`<form class="actions" method="post" action="${links.desk(page)}">
    ${hiddenFields([...new Map([...kept, ...more])])}<button class="${tone}">${label}</button>
  </form>`;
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
