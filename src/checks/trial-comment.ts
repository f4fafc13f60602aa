import { pollUntil } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { messageOf, Problem, tryTo } from "../base/problem.ts";
import { shorten } from "../base/text.ts";
import { SECOND } from "../base/time.ts";
import { PROBE } from "../comments/typed-probe.ts";
import { trials, trialSignature, type Arrival } from "../moderation/intake/trial-arrival.ts";
import type { Services, Verdict } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import type { Settings } from "../settings/settings.ts";
import { sortableTime } from "../store/records.ts";
import { asReader, formIn, openPostOf } from "./deployed-form.ts";
import { bad, findingOf, good, type Finding } from "./findings.ts";
import { raceWrites, tryCache } from "./store-and-cache.ts";

/** Of a function's minute. */
const WAIT = 25 * SECOND;

/** Finds out on the deployed site what cannot be known elsewhere. It commits nothing. */
export async function runTrial(services: Services): Promise<Finding[]> {
  const name = `${sortableTime(Date.now())}-${randomId().slice(0, 8)}`;
  const findings = await Promise.all([
    tryComment(services, name),
    findingOf("Simultaneous writes", () =>
      raceWrites(services.store, `${trials.prefix}${name}-race`),
    ),
    findingOf("Cache", () => tryCache(services, name)),
  ]);
  return findings.flat();
}

/** In real sentences, which a spam filter likes better. */
function sampleFor(settings: Settings, name: string): Required<Omit<Arrival, "wasEscaped">> {
  const markdown = [
    "> Does a comment come through as it was typed?",
    `This is the site's owner, trying the form with <b>markup</b>, "quotes", it's & &gt; signs.`,
    "It has other scripts too: żółw, чай, 茶, شاي and ☕.",
    trialSignature(settings, name),
  ];
  return { name: "Trial by Pip & D'Test", markdown: markdown.join("\n\n"), parent: "trialparent" };
}

async function tryComment(services: Services, name: string): Promise<Finding[]> {
  const { store, settings, host } = services;
  const sent = sampleFor(settings, name);
  const check = "Trial comment";
  try {
    await trials.set(store, name, {});
    const { markdown: comment, ...others } = sent;
    await sendForm(services, { ...others, comment, email: "trial@example.org" });
    const arrival = await pollUntil(WAIT, async () => (await trials.get(store, name))?.arrival);
    if (!arrival)
      throw new Problem(
        `It was sent, and did not arrive in ${WAIT / SECOND} seconds. ${host.trialAdvice.lost}`,
      );
    const parent =
      arrival.parent === sent.parent ? good("Replies keep their place.") : bad(PARENT_LOST);
    return [
      { check, ...good("It went through the deployed form and reached the private store.") },
      { check: "Its text", ...compareText(sent, arrival) },
      { check: "Its parent", ...parent },
    ];
  } catch (error) {
    return [{ check, ...bad(messageOf(error)) }];
  } finally {
    await tryTo("clean up after a trial", () => trials.delete(store, name));
  }
}

/** Fills in the form of the newest open post, with the hidden fields that the deployed page has. */
async function sendForm(services: Services, typed: Record<string, string>): Promise<void> {
  const post = await openPostOf(services);
  if (!post) throw new Problem("No post is open for comments. Open one, and deploy again.");
  const address = Links.inMail(services.settings).post(post);
  const { attributes, hiddenFields } = await formIn(await (await asReader(address)).text(), post);
  const action = new URL(attributes.action ?? "", address).href;
  const { status } = await asReader(action, new URLSearchParams({ ...hiddenFields, ...typed }));
  if (status >= 400)
    throw new Problem(
      `The form was answered with status ${status}. ${services.host.trialAdvice.refused}`,
    );
}

const PARENT_LOST =
  "The field parent was dropped, so replies will stand by themselves. The host keeps only the fields that it " +
  "found in the form: see that no other form has its name and that no minifier takes the field out, then deploy again.";

function compareText(sent: Pick<Arrival, "name" | "markdown">, arrival: Arrival): Verdict {
  const lines = ({ name, markdown }: typeof sent): string[] => [name, ...markdown.split("\n")];
  const changed = lines(arrival).find((line, index) => line !== lines(sent)[index]);
  if (changed === undefined) {
    return good(
      arrival.wasEscaped
        ? "The host escapes markup, and Postbag undoes that."
        : "It arrived as it was typed.",
    );
  }
  return bad(
    `It was changed on the way, and now has “${shorten(changed, 120)}”. Build and deploy again, so that the form ` +
      `has the field ${PROBE.name}. If that does not help, mend such comments before you approve them.`,
  );
}
