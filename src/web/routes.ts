import { DESK } from "../render/addresses.ts";
import { checksPage } from "./desk/checks-page.ts";
import { changeComment, commentPage } from "./desk/comment-page.ts";
import { logPage, publicLog } from "./desk/log-page.ts";
import { queuePage, unblockSender } from "./desk/queue-page.ts";
import { decideSelected } from "./desk/results-page.ts";
import { searchPage } from "./desk/search-page.ts";
import { behindToken, signIn } from "./desk/sign-in.ts";
import { listWaiting, takeDecisions } from "./desk/terminal-api.ts";
import { type Handler, inProduction, routes } from "./handler.ts";
import { forPrograms } from "./json-reply.ts";

const pages = inProduction(
  routes({
    [`GET ${DESK}`]: behindToken(queuePage("waiting")),
    [`GET ${DESK}/rejected`]: behindToken(queuePage("rejected")),
    [`GET ${DESK}/blocked`]: behindToken(queuePage("blocked")),
    [`GET ${DESK}/published`]: behindToken(searchPage),
    [`GET ${DESK}/comment`]: behindToken(commentPage),
    [`GET ${DESK}/log`]: behindToken(logPage),
    [`GET ${DESK}/checks`]: behindToken(checksPage({ sendTestMail: false })),
    [`POST ${DESK}/checks`]: behindToken(checksPage({ sendTestMail: true })),
    [`POST ${DESK}`]: behindToken(signIn),
    [`POST ${DESK}/decide`]: behindToken(decideSelected),
    [`POST ${DESK}/comment`]: behindToken(changeComment),
    [`POST ${DESK}/unblock`]: behindToken(unblockSender),
    "GET /postbag/modlog": publicLog,
  }),
);

const api = forPrograms(
  inProduction(
    routes({
      [`GET ${DESK}/api/waiting`]: listWaiting,
      [`POST ${DESK}/api/decisions`]: takeDecisions,
    }),
  ),
);

export const desk: Handler = (request, visit) =>
  (new URL(request.url).pathname.startsWith(`${DESK}/api/`) ? api : pages)(request, visit);
