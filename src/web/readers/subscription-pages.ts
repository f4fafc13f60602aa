import { html, type Content } from "../../base/html.ts";
import { Problem, problemOf } from "../../base/problem.ts";
import { report } from "../../base/report.ts";
import { admit } from "../../moderation/limits.ts";
import { deletePublished } from "../../moderation/readers/delete-own.ts";
import { canOptIn, optIn, type LinkSecret } from "../../notices/recipients.ts";
import {
  confirm,
  subscriptionWith,
  unsubscribe,
  type Subscription,
} from "../../notices/subscriptions.ts";
import { readLook } from "../../publishing/read-build.ts";
import type { Labels } from "../../render/languages/en.ts";
import type { Handler, Visit } from "../handler.ts";
import { page } from "../page.ts";
import { queryOf } from "../request.ts";

/* A GET only asks, because mail scanners open links. The link's key is all the proof there is. */

type Message =
  | "confirm"
  | "confirmed"
  | "unsubscribe"
  | "unsubscribed"
  | "expired"
  | "notSubscribed"
  | "delete"
  | "deleted";

/** `step` acts, and says which message follows. */
function subscriptionPage(
  step: (
    subscription: Subscription,
    visit: Visit,
    wantsDeleting: boolean,
  ) => Message | Promise<Message>,
  otherwise: Message,
): Handler {
  return async (request, visit) => {
    const { store, links } = visit;
    const query = queryOf(request);
    const found = await subscriptionWith(store, secretIn(query));
    const look = await readLook(visit, found?.post.locale ?? query.get("lang") ?? undefined);
    const message = found ? await step(found, visit, query.has("delete")) : otherwise;
    const { labels } = look;
    const question =
      message === "confirm" || message === "unsubscribe" || message === "delete"
        ? message
        : undefined;
    const content = html`
      ${found && html`<p><a href="${links.post(found.post)}" dir="auto">${found.post.title}</a></p>`}
      <p>${labels[`${message}Text`]}</p>
      ${
        found &&
        question &&
        html`<form
          class="actions"
          method="post"
          action="${question === "delete" ? links.deletion(found) : links.subscription(question === "confirm" ? "subscribe" : question, found)}"
        >
          <button class="${question === "delete" ? "no" : "yes"}">${labels[question]}</button>
        </form>`
      }
      ${!question && (await canOptIn(store, secretIn(query))) && optInForm(visit, query, labels)}
    `;
    return page(labels[`${message}Title`], content, { status: found ? 200 : 404, look });
  };
}

function secretIn(query: URLSearchParams): LinkSecret {
  return { commentId: query.get("id") ?? "", key: query.get("key") ?? "" };
}

function optInForm({ links }: Visit, query: URLSearchParams, labels: Labels): Content {
  const { commentId: id, key } = secretIn(query);
  const action = links.to("subscribe", { id, key, lang: query.get("lang") ?? undefined, allow: 1 });
  return html`<form class="actions" method="post" action="${action}">
    <button class="quiet">${labels.allowAgain}</button>
  </form>`;
}

export const offerToConfirm = subscriptionPage(
  ({ confirmed }) => (confirmed ? "confirmed" : "confirm"),
  "expired",
);

const confirmPage = subscriptionPage(
  (subscription, { store }) => confirm(store, subscription).then(() => "confirmed"),
  "expired",
);

/** With `allow` in its query, it takes back what this link unsubscribed. */
export const confirmSubscription: Handler = async (request, visit) => {
  const query = queryOf(request);
  const isAllowed = query.has("allow") && (await optIn(visit.store, secretIn(query)));
  if (!isAllowed) return confirmPage(request, visit);
  const look = await readLook(visit, query.get("lang") ?? undefined);
  return page(look.labels.allowedTitle, html`<p>${look.labels.allowedText}</p>`, { look });
};

/* The link that deletes a comment is the one that unsubscribes, with `delete` in its query. */

export const offerToUnsubscribe = subscriptionPage(
  (_subscription, _visit, wantsDeleting) => (wantsDeleting ? "delete" : "unsubscribe"),
  "notSubscribed",
);

export const endSubscriptions = subscriptionPage(async (subscription, visit, wantsDeleting) => {
  if (!wantsDeleting) return unsubscribe(visit.store, subscription).then(() => "unsubscribed");
  try {
    await admit(visit, "change");
    await deletePublished(visit, subscription.post.path, subscription.commentId);
    return "deleted";
  } catch (error) {
    report("could not delete a reader's comment", error);
    throw new Problem(
      (await readLook(visit, subscription.post.locale)).labels.notChanged,
      problemOf(error).status,
    );
  }
}, "notSubscribed");
