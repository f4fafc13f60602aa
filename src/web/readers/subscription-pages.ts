import { html } from "../../base/html.ts";
import {
  confirm,
  type Subscription,
  subscriptionWith,
  unsubscribe,
} from "../../notices/subscriptions.ts";
import type { Store } from "../../ports/store.ts";
import { readLook } from "../../publishing/read-build.ts";
import type { Handler } from "../handler.ts";
import { page } from "../page.ts";
import { queryOf } from "../request.ts";

/* A GET only asks, because mail scanners open links. The link's key is all the proof there is. */

type Message =
  "confirm" | "confirmed" | "unsubscribe" | "unsubscribed" | "expired" | "notSubscribed";

/** `step` acts, and says which message follows. */
function subscriptionPage(
  step: (subscription: Subscription, store: Store) => Message | Promise<Message>,
  otherwise: Message,
): Handler {
  return async (request, visit) => {
    const { store, links } = visit;
    const query = queryOf(request);
    const found = await subscriptionWith(store, query.get("id") ?? "", query.get("key") ?? "");
    const look = await readLook(visit, found?.post.locale ?? query.get("lang") ?? undefined);
    const message = found ? await step(found, store) : otherwise;
    const { labels } = look;
    const question = message === "confirm" || message === "unsubscribe" ? message : undefined;
    const content = html`
      ${found && html`<p><a href="${links.post(found.post)}" dir="auto">${found.post.title}</a></p>`}
      <p>${labels[`${message}Text`]}</p>
      ${
        found &&
        question &&
        html`<form
          class="actions"
          method="post"
          action="${links.subscription(question === "confirm" ? "subscribe" : question, found)}"
        >
          <button class="yes">${labels[question]}</button>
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
  (subscription, store) => confirm(store, subscription).then(() => "confirmed"),
  "expired",
);

export const offerToUnsubscribe = subscriptionPage(() => "unsubscribe", "notSubscribed");

export const endSubscriptions = subscriptionPage(
  (subscription, store) => unsubscribe(store, subscription).then(() => "unsubscribed"),
  "notSubscribed",
);
