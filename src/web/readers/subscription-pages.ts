import { html } from "../../base/html.ts";
import { Problem, problemOf } from "../../base/problem.ts";
import { report } from "../../base/report.ts";
import { admit } from "../../moderation/limits.ts";
import { deletePublished } from "../../moderation/readers/delete-own.ts";
import {
  confirm,
  subscriptionWith,
  unsubscribe,
  type Subscription,
} from "../../notices/subscriptions.ts";
import { readLook } from "../../publishing/read-build.ts";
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
    const found = await subscriptionWith(store, query.get("id") ?? "", query.get("key") ?? "");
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
    `;
    return page(labels[`${message}Title`], content, { status: found ? 200 : 404, look });
  };
}

export const offerToConfirm = subscriptionPage(
  ({ confirmed }) => (confirmed ? "confirmed" : "confirm"),
  "expired",
);

export const confirmSubscription = subscriptionPage(
  (subscription, { store }) => confirm(store, subscription).then(() => "confirmed"),
  "expired",
);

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
