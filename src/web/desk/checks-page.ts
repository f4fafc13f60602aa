import { withTimeout } from "../../base/concurrency.ts";
import { html, type Content } from "../../base/html.ts";
import { messageOf } from "../../base/problem.ts";
import { SECOND } from "../../base/time.ts";
import { isAboutChannel } from "../../checks/channels.ts";
import { anyFailed, bad, TONE_SYMBOLS, type Finding } from "../../checks/findings.ts";
import { withRunningSite } from "../../checks/running-site.ts";
import { checkSetUp, expiryWarning } from "../../checks/services.ts";
import { checkThreads } from "../../checks/thread-files.ts";
import { runTrial } from "../../checks/trial-comment.ts";
import { DEFAULT_FILE } from "../../comments/posts.ts";
import { describeUndelivered, findUndelivered } from "../../notices/undelivered.ts";
import type { Services } from "../../ports/services.ts";
import { readPosts } from "../../publishing/read-build.ts";
import { asFormAction } from "../http.ts";
import { notice, postForm } from "../page.ts";
import { deskPage, type DeskHandler, type DeskVisit } from "./frame.ts";

/** The moderator's page that checks the set-up. It writes and sends only if its button sets `sendTest`. */
export function checksPage({ sendTest }: { sendTest: boolean }): DeskHandler {
  return async (visit) => {
    const options = { tryWrite: sendTest, sendTest };
    const [setUp, threads] = await Promise.all([checkSetUp(visit, options), someThreads(visit)]);
    const findings = await withRunningSite(visit, setUp, options);
    const content = findingsHtml(visit, [...findings, ...threads]);
    const channels = findings.filter((one) => isAboutChannel(one, visit.settings));
    const failed = sendTest && anyFailed(channels);
    return deskPage(visit, "Checks", content, { status: failed ? 502 : 200 });
  };
}

export const trialPage: DeskHandler = async (visit) =>
  deskPage(visit, "Checks: the trial", findingsHtml(visit, await runTrial(visit)));

function findingsHtml({ links, settings }: DeskVisit, findings: Finding[]): Content {
  const sections = findings.map(
    ({ check, tone, text }) =>
      html`<section class="notice ${tone}">
        <h2>${TONE_SYMBOLS[tone]} ${check}</h2>
        ${text}
      </section>`,
  );
  const buttons = html`<button>
      Send a test ${settings.webhooks.length > 0 ? "notice" : "mail"}
    </button>
    <button formaction="${asFormAction(links.desk("trial"))}">Send a trial comment</button>`;
  return html`${sections} ${postForm(links.desk("checks"), buttons, "actions")}
    <p class="faint">A trial takes up to half a minute. It commits nothing.</p>`;
}

/** Checks as many thread files as one request has time for. */
async function someThreads(services: Services): Promise<Finding[]> {
  const posts = await readPosts(services).catch(() => undefined);
  const pattern = posts?.pattern ?? services.settings.file ?? DEFAULT_FILE;
  const scope = { pattern, posts, maxFiles: 200, deadline: Date.now() + 15 * SECOND };
  return checkThreads(services.repository, scope).catch((error: unknown) => [
    { check: "Thread files", ...bad(messageOf(error)) },
  ]);
}

/** Warns of undelivered mails and webhooks, on the page of waiting comments. Never throws. */
export async function undeliveredNotice(visit: DeskVisit): Promise<Content> {
  const troubles = await findUndelivered(visit).catch(() => []);
  return troubles.map(
    (trouble) =>
      html`<p class="notice bad" role="alert">
        ${describeUndelivered(trouble)} <a href="${visit.links.desk("checks")}">Open the checks</a>
      </p>`,
  );
}

/** Warns that the GitHub token expires soon. It has a timeout, so that GitHub cannot hold up the page. */
export async function expiryNotice({ repository }: Services): Promise<Content> {
  const expires = repository.expiry && withTimeout(2 * SECOND, repository.expiry());
  return notice(expiryWarning(await expires?.catch(() => undefined)));
}
