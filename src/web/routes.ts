import * as backup from "./desk/backup-api.ts";
import { checksPage, trialPage } from "./desk/checks-page.ts";
import { changeComment, commentPage } from "./desk/comment-page.ts";
import { decide } from "./desk/decide.ts";
import { clearFlood, floodPage, undoClearing } from "./desk/flood-page.ts";
import type { DeskHandler } from "./desk/frame.ts";
import { decideGone, gonePage } from "./desk/gone-page.ts";
import { logPage, publicLog } from "./desk/log-page.ts";
import { decideLost, lostPage } from "./desk/lost-page.ts";
import { queuePage, unblockSender } from "./desk/queue-page.ts";
import { searchPage } from "./desk/search-page.ts";
import { requireSignIn, redirectAfterSignIn } from "./desk/sign-in.ts";
import * as terminal from "./desk/terminal-api.ts";
import { productionOnly, withCors, type Handler, type Routes } from "./handler.ts";
import { approveButton, openLink, rejectButton } from "./moderator/link-handlers.ts";
import { resultPage, withRedirect } from "./moderator/result-pages.ts";
import { signOut } from "./moderator/session.ts";
import { changeOwn } from "./readers/own-api.ts";
import { preview } from "./readers/preview.ts";
import { freshThread, listComments } from "./readers/read-api.ts";
import * as subscription from "./readers/subscription-pages.ts";
import { takeForm, type FormOptions } from "./readers/take-form.ts";

/*
 * Every route. A host with one process takes `allRoutes`. A host with a serverless function for each section
 * takes only that section, so that the function's bundle holds nothing of the others.
 */

export const readRoutes = (): Routes =>
  withCors({
    "GET /postbag/api/comments": listComments,
    "GET /postbag/api/thread": freshThread,
    ...productionOnly({ "POST /postbag/api/comments": changeOwn }),
  });

export const previewRoutes = (): Routes => withCors({ "POST /postbag/api/preview": preview });

export const subscriptionRoutes = (): Routes =>
  productionOnly({
    "GET /postbag/subscribe": subscription.offerToConfirm,
    "POST /postbag/subscribe": subscription.confirmSubscription,
    "GET /postbag/unsubscribe": subscription.offerToUnsubscribe,
    "POST /postbag/unsubscribe": subscription.endSubscriptions,
  });

/** The page that the link in a moderator's mail opens, and signing out. */
export const linkRoutes = (): Routes =>
  productionOnly({ "GET /postbag/moderate": openLink, "POST /postbag/sign-out": signOut });

export const approveRoutes = (): Routes =>
  productionOnly({ "POST /postbag/approve": withRedirect(approveButton()) });

export const rejectRoutes = (): Routes =>
  productionOnly({ "POST /postbag/reject": withRedirect(rejectButton()) });

const deskForm = (handler: DeskHandler): Handler => withRedirect(requireSignIn(handler));

/** The desk is the moderator's pages. `requireSignIn` asks them to sign in, and the API takes a bearer token. */
export const deskRoutes = (): Routes =>
  productionOnly({
    "GET /postbag/desk": requireSignIn((visit) => queuePage(visit, "waiting")),
    "POST /postbag/desk": deskForm(redirectAfterSignIn),
    "GET /postbag/desk/rejected": requireSignIn((visit) => queuePage(visit, "rejected")),
    "GET /postbag/desk/blocked": requireSignIn((visit) => queuePage(visit, "blocked")),
    "POST /postbag/desk/decide": deskForm(decide),
    "GET /postbag/desk/clear": requireSignIn(floodPage),
    "POST /postbag/desk/clear": deskForm(clearFlood),
    "POST /postbag/desk/unclear": deskForm(undoClearing),
    "POST /postbag/desk/unblock": deskForm(unblockSender),
    "GET /postbag/desk/gone": requireSignIn(gonePage),
    "POST /postbag/desk/gone": deskForm(decideGone),
    "GET /postbag/desk/lost": requireSignIn(lostPage),
    "POST /postbag/desk/lost": deskForm(decideLost),
    "GET /postbag/desk/published": requireSignIn(searchPage),
    "GET /postbag/desk/comment": requireSignIn(commentPage),
    "POST /postbag/desk/comment": deskForm(changeComment),
    "GET /postbag/desk/log": requireSignIn(logPage),
    "GET /postbag/desk/checks": requireSignIn(checksPage({ sendTest: false })),
    "POST /postbag/desk/checks": deskForm(checksPage({ sendTest: true })),
    "POST /postbag/desk/trial": deskForm(trialPage),
    "GET /postbag/desk/result": resultPage,
    "POST /postbag/desk/api/checks": terminal.takeChecks,
    "POST /postbag/desk/api/trial": terminal.takeTrial,
    "GET /postbag/desk/api/faults": terminal.listFaults,
    "GET /postbag/desk/api/waiting": terminal.listWaiting,
    "POST /postbag/desk/api/decisions": terminal.takeDecisions,
    "POST /postbag/desk/api/backup/keys": backup.backUpKeys,
    "POST /postbag/desk/api/backup/records": backup.backUpRecords,
    "POST /postbag/desk/api/restore": backup.restoreRecords,
    "GET /postbag/modlog": publicLog,
  });

/** A reader's comment form may be posted to any page of the site, so its route `*` is the fallback. */
export const allRoutes = (form: FormOptions): Routes => ({
  ...readRoutes(),
  ...previewRoutes(),
  ...subscriptionRoutes(),
  ...linkRoutes(),
  ...approveRoutes(),
  ...rejectRoutes(),
  ...deskRoutes(),
  ...withCors({ "POST *": takeForm(form) }),
});
