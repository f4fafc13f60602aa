import { isProxyAddress } from "../base/ip-addresses.ts";
import { messageOf, tryTo } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import { idsOf } from "../moderation/queue.ts";
import { flushOutbox } from "../notices/flush-outbox.ts";
import * as delivery from "../notices/undelivered.ts";
import type { Services } from "../ports/services.ts";
import { checkDeploys } from "./deploys.ts";
import { bad, warn, withFaults, type Finding } from "./findings.ts";

type RequestServices = Services & { ip: string };

/** Lists the faults that only the running site can see: undelivered notices, missing deploys, hidden IPs. */
export async function checkRunningSite(services: RequestServices): Promise<Finding[]> {
  // The checks of the store and of the post list say why either cannot be read.
  const found = await Promise.all([
    checkDelivery(services),
    checkDeploys(services).catch(() => []),
  ]);
  return [...found.flat(), ...checkProxy(services)];
}

/** Adds those faults to the other checks' findings. If test notices were sent, it first retries delivery. */
export async function withRunningSite(
  services: RequestServices,
  findings: Finding[],
  { sendTest }: { sendTest: boolean },
): Promise<Finding[]> {
  if (sendTest) await tryTo("send waiting notices", () => resumeDelivery(services, findings));
  return withFaults(findings, await checkRunningSite(services));
}

async function checkDelivery(services: Services): Promise<Finding[]> {
  try {
    const toModerators = (await delivery.findUndelivered(services)).map((trouble) => {
      const next = "Postbag keeps trying. To try now, send a test from the desk's checks.";
      const verdict = trouble.count > 0 ? bad : warn;
      const text = `${delivery.describeUndelivered(trouble)}\n${next}`;
      return { check: trouble.channel.name, ...verdict(text) };
    });
    const cause = await delivery.findReadersFailure(services.store);
    if (!cause) return toModerators;
    const toReaders = warn(`A mail to a reader was undelivered. ${cause}`);
    return [...toModerators, { check: "Reply mails", ...toReaders }];
  } catch (error) {
    return [{ check: "Private store", ...bad(messageOf(error)) }];
  }
}

/** Sends the waiting notices now, not in the hourly run, if a failing mail server or webhook passed its test. */
async function resumeDelivery(services: Services, findings: Finding[]): Promise<void> {
  const { store } = services;
  const mended = (await delivery.findUndelivered(services)).filter(({ channel }) =>
    findings.some(({ check, tone }) => check === channel.name && tone !== "bad"),
  );
  if (mended.length === 0) return;
  await flushOutbox(services, Date.now() + 15 * SECOND, () => idsOf(store, "waiting"));
  for (const { channel } of mended) await delivery.clearFailure(store, channel);
}

function checkProxy({ host: { proxyAdvice }, ip }: RequestServices): Finding[] {
  if (!proxyAdvice || !isProxyAddress(ip)) return [];
  const text =
    `This request came from ${ip}, which is a private address or a proxy's. If readers' requests ` +
    `do too, Postbag cannot tell readers apart: they share one rate limit, and a sender can be ` +
    `blocked only by their email address. ${proxyAdvice}`;
  return [{ check: "Readers' IP addresses", ...warn(text) }];
}
