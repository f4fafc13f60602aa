import { siteOf, type Query } from "../../base/addresses.ts";
import { html } from "../../base/html.ts";
import { logError, Problem, problemOf } from "../../base/problem.ts";
import { deletePublished } from "../../moderation/readers/delete-own.ts";
import { enforceVisitorLimit } from "../../moderation/visitor-limits.ts";
import {
  hasOptedOut,
  optIn,
  recipientAt,
  recipientOfLink,
  type Recipient,
} from "../../notices/recipients.ts";
import {
  confirm,
  subscriptionWith,
  unsubscribe,
  type Subscription,
} from "../../notices/subscriptions.ts";
import { readLook } from "../../publishing/read-build.ts";
import type { Handler, Visit } from "../handler.ts";
import { queryOf } from "../http.ts";
import { page } from "../page.ts";

/* A GET only asks, because mail scanners open links. The link's key is all the proof there is. */

/** Names a page. Its title and text are the labels that begin so. */
type Message =
  | "confirm"
  | "confirmed"
  | "expired"
  | "unsubscribe"
  | "unsubscribed"
  | "notSubscribed"
  | "allowed"
  | "delete"
  | "deleted";

/** What a link in a reader's mail stands for. A link can outlive its subscription. */
interface MailedLink {
  subscription?: Subscription;
  recipient?: Recipient;
  query: URLSearchParams;
}

/** Its label and style, and where it posts the link's key. */
interface Button {
  label: "confirm" | "unsubscribe" | "allowAgain" | "delete";
  tone: string;
  route: string;
  query?: Query;
}

const BUTTONS: Partial<Record<Message, Button>> = {
  confirm: { label: "confirm", tone: "yes", route: "subscribe" },
  unsubscribe: { label: "unsubscribe", tone: "yes", route: "unsubscribe" },
  unsubscribed: { label: "allowAgain", tone: "quiet", route: "subscribe", query: { allow: 1 } },
  delete: { label: "delete", tone: "no", route: "unsubscribe", query: { delete: 1 } },
};

/** `act` does what the request asks for, and says which page follows. */
function linkPage(act: (link: MailedLink, visit: Visit) => Message | Promise<Message>): Handler {
  return async (request, visit) => {
    const { store, links, settings } = visit;
    const query = queryOf(request);
    const secret = { commentId: query.get("id") ?? "", key: query.get("key") ?? "" };
    const subscription = await subscriptionWith(store, secret);
    const recipient = subscription
      ? recipientAt(subscription.email)
      : await recipientOfLink(store, secret);
    const message = await act({ subscription, recipient, query }, visit);

    const lang = subscription?.post.locale ?? query.get("lang") ?? undefined;
    const look = await readLook(visit, lang);
    const [wayBack, title] = subscription
      ? [links.post(subscription.post), subscription.post.title]
      : [`${settings.siteUrl}/`, siteOf(settings.siteUrl)];
    const button = BUTTONS[message];
    const action =
      button &&
      links.to(button.route, { id: secret.commentId, key: secret.key, lang, ...button.query });
    const content = html`
      <p><a href="${wayBack}" dir="auto">${title}</a></p>
      <p>${look.labels[`${message}Text`]}</p>
      ${
        button &&
        html`<form class="actions" method="post" action="${action}">
          <button class="${button.tone}">${look.labels[button.label]}</button>
        </form>`
      }
    `;
    const status = message === "expired" || message === "notSubscribed" ? 404 : 200;
    return page(look.labels[`${message}Title`], content, { status, look });
  };
}

export const offerToConfirm = linkPage(({ subscription }) => {
  if (!subscription) return "expired";
  return subscription.confirmed ? "confirmed" : "confirm";
});

/** With `allow` in its query, it takes an unsubscription back. */
export const confirmSubscription = linkPage(
  async ({ subscription, recipient, query }, { store }) => {
    if (recipient && query.has("allow")) {
      await optIn(store, recipient.mailbox);
      return "allowed";
    }
    if (!subscription) return "expired";
    await confirm(store, subscription);
    return "confirmed";
  },
);

/* The link that deletes a comment is the one that unsubscribes, with `delete` in its query. */

export const offerToUnsubscribe = linkPage(
  async ({ subscription, recipient, query }, { store }) => {
    if (query.has("delete")) return subscription ? "delete" : deletedOrExpired(recipient);
    if (!recipient) return "notSubscribed";
    const isDone = !subscription && (await hasOptedOut(store, recipient.mailbox));
    return isDone ? "unsubscribed" : "unsubscribe";
  },
);

export const endSubscriptions = linkPage(async ({ subscription, recipient, query }, visit) => {
  if (query.has("delete"))
    return subscription ? deleteComment(visit, subscription) : deletedOrExpired(recipient);
  if (!recipient) return "notSubscribed";
  await unsubscribe(visit.store, recipient);
  return "unsubscribed";
});

function deletedOrExpired(recipient: Recipient | undefined): Message {
  return recipient?.isCommentGone ? "deleted" : "expired";
}

async function deleteComment(visit: Visit, { post, commentId }: Subscription): Promise<"deleted"> {
  try {
    await enforceVisitorLimit(visit, "change");
    await deletePublished(visit, post.path, commentId);
    return "deleted";
  } catch (error) {
    logError("could not delete a reader's comment", error);
    const { labels } = await readLook(visit, post.locale);
    throw new Problem(labels.notChanged, problemOf(error).status);
  }
}
