import { eventually } from "../base/concurrency.ts";
import { randomId } from "../base/ids.ts";
import { messageOf } from "../base/problem.ts";
import { tryTo } from "../base/report.ts";
import { shorten } from "../base/text.ts";
import { SECOND } from "../base/time.ts";
import { PROBE } from "../comments/typed-probe.ts";
import { trialMark, trials, type Arrival } from "../moderation/intake/trial-arrival.ts";
import type { Services } from "../ports/services.ts";
import type { Settings } from "../settings/settings.ts";
import { stamp } from "../store/records.ts";
import { bad, findingOf, good, type Finding, type Verdict } from "./findings.ts";
import { raceWrites, tryCache } from "./store-and-cache.ts";
import { sendForm } from "./trial-form.ts";

/** Of a function's minute. */
const WAIT = 25 * SECOND;

/** Finds out on the deployed site what cannot be known elsewhere. It commits nothing. */
export async function runTrial(services: Services): Promise<Finding[]> {
  const name = `${stamp(Date.now())}-${randomId().slice(0, 8)}`;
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
    trialMark(settings, name),
  ];
  return { name: "Trial by Pip & D'Test", markdown: markdown.join("\n\n"), parent: "trialparent" };
}

async function tryComment(services: Services, name: string): Promise<Finding[]> {
  const { store, settings, host } = services;
  const sent = sampleFor(settings, name);
  const check = "Trial comment";
  try {
    await trials.set(store, name, {});
    await sendForm(services, {
      name: sent.name,
      comment: sent.markdown,
      parent: sent.parent,
      email: "trial@example.org",
    });
    const arrival = await eventually(WAIT, async () => (await trials.get(store, name))?.arrival);
    if (!arrival)
      return [
        {
          check,
          ...bad(
            `It was sent, and did not arrive in ${WAIT / SECOND} seconds. ${host.trialAdvice.lost}`,
          ),
        },
      ];
    return [
      { check, ...good("It went through the deployed form and reached the private store.") },
      { check: "Its text", ...compareText(sent, arrival) },
      {
        check: "Its parent",
        ...(arrival.parent === sent.parent ? good("Replies keep their place.") : bad(PARENT_LOST)),
      },
    ];
  } catch (error) {
    return [{ check, ...bad(messageOf(error)) }];
  } finally {
    await tryTo("clean up after a trial", () => trials.delete(store, name));
  }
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
