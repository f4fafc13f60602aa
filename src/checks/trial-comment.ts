import { pollUntil } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { messageOf, Problem, tryTo } from "../base/problem.ts";
import { shorten } from "../base/text.ts";
import { SECOND } from "../base/time.ts";
import { PROBE } from "../comments/typed-probe.ts";
import { trials, signedTrialLine, type Arrival } from "../moderation/intake/trial-arrival.ts";
import type { Services, Verdict } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import type { Settings } from "../settings/settings.ts";
import { sortableTime } from "../store/records.ts";
import { fetchAsReader, formIn, newestOpenPost } from "./deployed-form.ts";
import { bad, findingOf, good, type Finding } from "./findings.ts";
import { raceWrites, checkCdnCache } from "./store-and-cache.ts";

/** How long to wait for the trial comment to arrive. A serverless function may run for only a minute. */
const TIMEOUT = 25 * SECOND;

/** Tests the deployed site: posts a comment through its form, and tries its store and CDN. Commits nothing. */
export async function runTrial(services: Services): Promise<Finding[]> {
  const id = `${sortableTime(Date.now())}-${randomId().slice(0, 8)}`;
  const raceKey = `${trials.prefix}${id}-race`;
  const findings = await Promise.all([
    tryComment(services, id),
    findingOf("Simultaneous writes", () => raceWrites(services.store, raceKey)),
    findingOf("Cache", () => checkCdnCache(services, id)),
  ]);
  return findings.flat();
}

/** Writes the trial comment. It has real sentences, so that a spam filter is less likely to refuse it. */
function sampleFor(settings: Settings, id: string): Required<Omit<Arrival, "wasEscaped">> {
  const markdown = [
    "> Does a comment come through as it was typed?",
    `This is the site's owner, trying the form with <b>markup</b>, "quotes", it's & &gt; signs.`,
    "It has other scripts too: żółw, чай, 茶, شاي and ☕.",
    signedTrialLine(settings, id),
  ];
  return { name: "Trial by Pip & D'Test", markdown: markdown.join("\n\n"), parent: "trialparent" };
}

async function tryComment(services: Services, id: string): Promise<Finding[]> {
  const { store, settings, host } = services;
  const sent = sampleFor(settings, id);
  const check = "Trial comment";
  try {
    // The deployed site recognises the comment by its signed line, and writes what arrived into this record.
    await trials.set(store, id, {});
    const { name, parent, markdown } = sent;
    await sendForm(services, { name, parent, comment: markdown, email: "trial@example.org" });
    const arrival = await pollUntil(TIMEOUT, async () => (await trials.get(store, id))?.arrival);
    const timedOut = `It was sent, and did not arrive in ${TIMEOUT / SECOND} seconds.`;
    if (!arrival) throw new Problem(`${timedOut} ${host.trialAdvice.lost}`);
    const keptParent = arrival.parent === parent;
    return [
      { check, ...good("It went through the deployed form and reached the private store.") },
      { check: "Its text", ...compareText(sent, arrival) },
      { check: "Its parent", ...(keptParent ? good(PARENT_KEPT) : bad(PARENT_LOST)) },
    ];
  } catch (error) {
    return [{ check, ...bad(messageOf(error)) }];
  } finally {
    await tryTo("clean up after a trial", () => trials.delete(store, id));
  }
}

/** Submits the form of the newest open post, with the hidden fields that the deployed page has. */
async function sendForm(services: Services, typed: Record<string, string>): Promise<void> {
  const post = await newestOpenPost(services);
  if (!post) throw new Problem("No post is open for comments. Open one, and deploy again.");
  const url = Links.inMail(services.settings).post(post);
  const page = await fetchAsReader(url);
  const { attributes, hiddenFields } = await formIn(await page.text(), post);
  const action = new URL(attributes.action ?? "", url).href;
  const body = new URLSearchParams({ ...hiddenFields, ...typed });
  const { status } = await fetchAsReader(action, body);
  const advice = services.host.trialAdvice.refused;
  if (status >= 400) throw new Problem(`The form was answered with status ${status}. ${advice}`);
}

const PARENT_KEPT = "Replies keep their place.";
const PARENT_LOST =
  "The field parent was dropped, so replies will stand by themselves. The host keeps only the fields that it " +
  "found in the form: see that no other form has its name and that no minifier takes the field out, then deploy again.";

function compareText(sent: Pick<Arrival, "name" | "markdown">, arrival: Arrival): Verdict {
  const lines = ({ name, markdown }: typeof sent): string[] => [name, ...markdown.split("\n")];
  const changedLine = lines(arrival).find((line, index) => line !== lines(sent)[index]);
  if (changedLine === undefined) {
    if (arrival.wasEscaped) return good("The host escapes markup, and Postbag undoes that.");
    return good("It arrived as it was typed.");
  }
  return bad(
    `It was changed on the way, and now has “${shorten(changedLine, 120)}”. Build and deploy again, so that ` +
      `the form has the field ${PROBE.name}. If that does not help, mend such comments before you approve them.`,
  );
}
