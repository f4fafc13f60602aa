import { messageOf, Problem } from "../base/problem.ts";
import { SECOND } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import { Links } from "../render/links.ts";
import { openPostOf } from "./deployed-form.ts";

/** As a reader would: from outside, through the site's own address. */
export async function asReader(address: string, body?: URLSearchParams): Promise<Response> {
  const options = { method: body && "POST", body, signal: AbortSignal.timeout(8 * SECOND) };
  return fetch(address, { ...options, redirect: body ? "manual" : "follow" }).catch(
    (error: unknown) => {
      throw new Problem(`${address} did not answer (${messageOf(error)}). Check the setting URL.`);
    },
  );
}

/** Fills in the form of the newest open post, with the hidden fields that the deployed page has. */
export async function sendForm(services: Services, typed: Record<string, string>): Promise<void> {
  const { settings } = services;
  const post = await openPostOf(services);
  if (!post) throw new Problem("No post is open for comments. Open one, and deploy again.");
  const address = Links.inMail(settings).post(post);
  const form = await formIn(await (await asReader(address)).text());
  if (!form) throw new Problem(`The page ${address} has no comment form. Check the build's log.`);

  const reply = await asReader(
    new URL(form.action, address).href,
    new URLSearchParams({ ...form.hidden, ...typed }),
  );
  if (reply.status < 400) return;
  throw new Problem(
    `The form was answered with status ${reply.status}. ${services.host.trialAdvice.refused}`,
  );
}

async function formIn(
  page: string,
): Promise<{ action: string; hidden: Record<string, string> } | undefined> {
  // Loaded on first use: the desk needs it for nothing else.
  const { DomUtils, parseDocument } = await import("htmlparser2");
  const form = DomUtils.getElementById("postbag-form", parseDocument(page).children);
  if (!form) return undefined;
  const hidden = DomUtils.findAll(({ attribs }) => attribs.type === "hidden", form.children);
  return {
    action: form.attribs.action ?? "",
    hidden: Object.fromEntries(
      hidden.map(({ attribs }) => [attribs.name ?? "", attribs.value ?? ""]),
    ),
  };
}
