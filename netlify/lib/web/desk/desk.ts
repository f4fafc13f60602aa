import { type Handler, inProduction, routes } from "../handler.ts";
import { forPrograms } from "../json.ts";
import { DESK } from "../links.ts";
import { listWaiting, takeDecisions } from "./api.ts";
import { checksPage } from "./checks-page.ts";
import { changeComment, commentPage } from "./comment-page.ts";
import { behindToken, signIn } from "./door.ts";
import { logPage, publicLog } from "./log-page.ts";
import { queuePage, unblockSender } from "./queue-page.ts";
import { decideSelected } from "./results-page.ts";
import { searchPage } from "./search-page.ts";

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
