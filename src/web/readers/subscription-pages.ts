import { siteOf, type Query } from "../../base/addresses.ts";
import { html } from "../../base/html.ts";
import { hashOf } from "../../base/ids.ts";
import { logError, Problem, problemOf } from "../../base/problem.ts";
import { commentIn, isShown } from "../../comments/comment.ts";
import { firstSubmission } from "../../moderation/origins.ts";
import { deletePublished } from "../../moderation/readers/delete-own.ts";
import { enforceVisitorLimit } from "../../moderation/visitor-limits.ts";
import * as recipients from "../../notices/recipients.ts";
import {
  confirm,
  subscriptionWith,
  unsubscribe,
  type Subscription,
} from "../../notices/subscriptions.ts";
import { readThread } from "../../publishing/commit.ts";
import { findComment } from "../../publishing/find-comment.ts";
import { readLook } from "../../publishing/read-build.ts";
import type { Handler, Visit } from "../handler.ts";
import { isFromPage, queryOf } from "../http.ts";
import { page, postForm, redirect } from "../page.ts";

/*
 * The pages behind the links in a reader's mails: confirm a subscription, unsubscribe, and delete the comment.
 * A GET only shows a button, because mail scanners open links. The key in the link is the only credential.
 */

type Question = "confirm" | "unsubscribe" | "delete";
type Result = "confirmed" | "unsubscribed" | "allowed" | "deleted" | "expired" | "notSubscribed";
/** Names a page. Its title and text are the labels `<name>Title` and `<name>Text`. */
type PageName = Question | Result;

/** What a mailed link refers to. The recipient can still be known after the subscription has been erased. */
interface MailedLink {
  subscription?: Subscription;
  recipient?: recipients.Recipient;
  query: URLSearchParams;
}

/** A page's button: its label, its CSS class, and the route to which it posts the link's key. */
interface Button {
  label: "confirm" | "unsubscribe" | "allowAgain" | "delete";
  tone: string;
  route: string;
  query?: Query;
}

const BUTTONS: Partial<Record<PageName, Button>> = {
  confirm: { label: "confirm", tone: "yes", route: "subscribe" },
  unsubscribe: { label: "unsubscribe", tone: "yes", route: "unsubscribe" },
  unsubscribed: { label: "allowAgain", tone: "quiet", route: "subscribe", query: { allow: 1 } },
  delete: { label: "delete", tone: "no", route: "unsubscribe", query: { delete: 1 } },
};

/** The button that has each result. A GET of that button's address shows the result, for as long as it holds. */
const RESULTS: Partial<Record<PageName, Button>> = {
  confirmed: BUTTONS.confirm,
  unsubscribed: BUTTONS.unsubscribe,
  allowed: BUTTONS.unsubscribed,
  deleted: BUTTONS.delete,
};

/** Makes the handler for a link. `act` does what the request asks for, and returns the page to show. */
function linkPage(act: (link: MailedLink, visit: Visit) => PageName | Promise<PageName>): Handler {
  return async (request, visit) => {
    const { store, links, settings } = visit;
    const query = queryOf(request);
    const secret = { commentId: query.get("id") ?? "", key: query.get("key") ?? "" };
    const subscription = await subscriptionWith(store, secret);
    const recipient = subscription
      ? recipients.recipientAt(subscription.email)
      : await recipients.recipientOfLink(store, secret);
    const pageName = await act({ subscription, recipient, query }, visit);

    const lang = subscription?.post.locale ?? query.get("lang") ?? undefined;
    const linkQuery = { id: secret.commentId, key: secret.key, lang };
    const result = RESULTS[pageName];
    if (result && request.method === "POST" && isFromPage(request))
      return redirect(links.to(result.route, { ...linkQuery, ...result.query }));

    const look = await readLook(visit, lang);
    const [backUrl, title] = subscription
      ? [links.post(subscription.post), subscription.post.title]
      : [`${settings.siteUrl}/`, siteOf(settings.siteUrl)];
    const button = BUTTONS[pageName];
    const form =
      button &&
      postForm(
        links.to(button.route, { ...linkQuery, ...button.query }),
        html`<button class="${button.tone}">${look.labels[button.label]}</button>`,
        "actions",
      );
    const content = html`
      <p><a href="${backUrl}" dir="auto">${title}</a></p>
      <p>${look.labels[`${pageName}Text`]}</p>
      ${form}
    `;
    const status = pageName === "expired" || pageName === "notSubscribed" ? 404 : 200;
    return page(look.labels[`${pageName}Title`], content, { status, look });
  };
}

export const offerToConfirm = linkPage(async ({ subscription, recipient, query }, { store }) => {
  if (recipient && query.has("allow"))
    return (await recipients.hasOptedOut(store, recipient.mailbox)) ? "unsubscribed" : "allowed";
  if (!subscription) return "expired";
  return subscription.confirmed ? "confirmed" : "confirm";
});

/** Confirms a subscription. With `allow` in the query, it undoes an unsubscription instead. */
export const confirmSubscription = linkPage(async ({ subscription, recipient, query }, visit) => {
  if (recipient && query.has("allow")) {
    await recipients.optIn(visit.store, recipient.mailbox);
    return "allowed";
  }
  if (!subscription) return "expired";
  await confirm(visit.store, subscription);
  return "confirmed";
});

/* The link that deletes a comment is the one that unsubscribes, with `delete` in its query. */

export const offerToUnsubscribe = linkPage(async (link, visit) => {
  const { subscription, recipient, query } = link;
  if (query.has("delete"))
    return (await commentToDelete(link, visit)) ? "delete" : deletedOrExpired(recipient);
  if (!recipient) return "notSubscribed";
  const isOptedOut =
    !subscription && (await recipients.hasOptedOut(visit.store, recipient.mailbox));
  return isOptedOut ? "unsubscribed" : "unsubscribe";
});

export const endSubscriptions = linkPage(async (link, visit) => {
  const { recipient, query } = link;
  if (query.has("delete")) {
    const comment = await commentToDelete(link, visit);
    return comment ? deleteComment(visit, comment) : deletedOrExpired(recipient);
  }
  if (!recipient) return "notSubscribed";
  await unsubscribe(visit.store, recipient);
  return "unsubscribed";
});

type OwnComment = Pick<Subscription, "post" | "commentId">;

/** A comment's removal ends its subscription. If the owner has put the comment back, the link deletes it still. */
async function commentToDelete(
  { subscription, recipient, query }: MailedLink,
  visit: Visit,
): Promise<OwnComment | undefined> {
  if (subscription || !recipient?.isCommentGone) return subscription;
  const commentId = query.get("id") ?? "";
  const { path = "" } = (await firstSubmission(visit.store, hashOf(commentId))) ?? {};
  const { post, file } = await findComment(visit, path, commentId);
  if (!post) return undefined;
  // If git cannot be asked, the reader is not told that the comment is gone.
  const thread = await readThread(visit, file).catch(() => undefined);
  return !thread || isShown(commentIn(thread, commentId)) ? { post, commentId } : undefined;
}

function deletedOrExpired(recipient: recipients.Recipient | undefined): PageName {
  return recipient?.isCommentGone ? "deleted" : "expired";
}

async function deleteComment(visit: Visit, { post, commentId }: OwnComment): Promise<"deleted"> {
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
