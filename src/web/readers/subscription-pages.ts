import { html } from "../../base/html.ts";
import {
  confirm,
  type Subscription,
  subscriptionWith,
  unsubscribe,
} from "../../notices/subscriptions.ts";
import { subscriptionPath } from "../../render/addresses.ts";
import type { Handler, Visit } from "../handler.ts";
import { messagePage, page, postLine } from "../page.ts";
import { queryOf } from "../request.ts";

/* A GET only asks, because mail scanners open links. The link's key is all the proof there is. */

type Step = (subscription: Subscription, visit: Visit) => Response | Promise<Response>;

function withSubscription(step: Step, otherwise: () => Response): Handler {
  return async (request, visit) => {
    const query = queryOf(request);
    const found = await subscriptionWith(
      visit.store,
      query.get("id") ?? "",
      query.get("key") ?? "",
    );
    return found ? step(found, visit) : otherwise();
  };
}

const askToConfirm: Step = (subscription) =>
  subscription.confirmed
    ? confirmed(subscription)
    : page(
        "Hear of replies?",
        html`${postLine(subscription.post)}
          <p>You will get a mail when a reply to your comment is published.</p>
          <form
            class="actions"
            method="post"
            action="${subscriptionPath("subscribe", subscription)}"
          >
            <button class="yes">Confirm</button>
          </form>`,
      );

function confirmed({ post }: Subscription): Response {
  return page(
    "Confirmed",
    html`${postLine(post)}
      <p>You will be mailed when someone replies. Each mail has a link to unsubscribe.</p>`,
  );
}

const askToUnsubscribe: Step = (subscription) =>
  page(
    "Unsubscribe?",
    html`<p>This stops mail about replies to all your comments here, and erases your address.</p>
      <form class="actions" method="post" action="${subscriptionPath("unsubscribe", subscription)}">
        <button class="yes">Unsubscribe</button>
      </form>`,
  );

const expired = (): Response =>
  messagePage(
    "This link no longer works",
    "It was not confirmed within a week, or you have unsubscribed, or the link is not whole.",
    { status: 404 },
  );

const notSubscribed = (): Response =>
  messagePage(
    "Not subscribed",
    "This link has no subscription. If you still get mail, use the link in the newest one.",
    { status: 404 },
  );

export const offerToConfirm = withSubscription(askToConfirm, expired);

export const confirmSubscription = withSubscription(async (subscription, { store }) => {
  await confirm(store, subscription);
  return confirmed(subscription);
}, expired);

export const offerToUnsubscribe = withSubscription(askToUnsubscribe, notSubscribed);

export const endSubscriptions = withSubscription(async (subscription, { store }) => {
  await unsubscribe(store, subscription);
  return messagePage("Unsubscribed", "Your address has been erased. No more mail will come.");
}, notSubscribed);
