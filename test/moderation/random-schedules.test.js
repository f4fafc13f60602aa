import fc from "fast-check";
import { expect, test } from "vitest";
import { actionsOn, IN_CHECKOUT } from "../model/actions.js";
import { Model } from "../model/model.js";
import { Owner } from "../model/owner.js";
import * as random from "../model/schedules.js";
import { seeded, simulate } from "../model/simulation.js";
import { sleep } from "../support/http.js";
import { DAY, HOUR, MINUTE } from "../support/time.js";

/* Plays schedules of actions amid faults, against test/model/. */

random.simulateMailAndChance();

const RULES = {
  none: {},
  byAge: { POSTBAG_PUBLISH_WITHIN_DAYS: "7" },
  byTrust: { POSTBAG_TRUST_AFTER: "1" },
};
/** These lead on to most of the others, so they come more often. */
const COMMON = [
  "send",
  "approve",
  "approve",
  "writerEdits",
  "writerDeletes",
  "remove",
  "reject",
  "replyOnNetwork",
];

const schedules = fc.record({
  seed: fc.integer(),
  faultRate: fc.constantFrom(0, 0, 0.01, 0.04, 0.15),
  rules: fc.constantFrom(...Object.keys(RULES)),
  deploys: fc.constantFrom("unlimited", "10", "2"),
  steps: random.randomSteps([...Object.keys(actionsOn()), ...COMMON, ...COMMON]),
});

/** Gives the promises that were broken, and counts how the functions answered. */
async function play({ seed = 1, faultRate = 0, rules = "none", deploys = "10", steps }, tally) {
  Math.random = seeded(seed);
  const app = simulate(Math.random, {
    POSTBAG_PUBLISH_WITHIN_DAYS: "",
    POSTBAG_TRUST_AFTER: "",
    POSTBAG_BLOCKED_WORDS: "casino",
    POSTBAG_DEPLOYS_PER_MONTH: deploys,
    ...RULES[rules],
  });
  const owner = new Owner(app);
  const model = new Model(app, owner, rules !== "none");
  const actions = actionsOn(app, owner, model);

  app.faultRate = faultRate;
  const running = [actions.send({ pick: 0, trouble: steps[0].trouble })];
  for (const { action, pick = 0, trouble, pause = 5000 } of steps) {
    await sleep(pause);
    if (IN_CHECKOUT.includes(action)) await Promise.all(running).then(() => sleep(15_000));
    running.push(actions[action]({ pick, trouble }));
  }
  for (const { status } of (await Promise.all(running)).filter((reply) => reply?.status))
    tally[status] = (tally[status] ?? 0) + 1;

  app.faultRate = 0;
  await checkWhenQuiet(app, owner, model, actions);
  return model.broken;
}

async function checkWhenQuiet(app, owner, model, actions) {
  const fromApi = (path) => random.readApi(app, path);
  async function afterAnHourlyRun(wait) {
    await sleep(wait);
    await actions.hourlyRun({});
    for (const { path } of owner.posts) model.checkApi(path, await fromApi(path));
  }

  await sleep(MINUTE);
  for (const { path } of owner.posts)
    model.checkGone("the API", JSON.stringify(await fromApi(path)));
  await afterAnHourlyRun(5 * MINUTE);
  model.confirmDeletionsOnNetwork();
  const tabs = await Promise.all(["", "/rejected", "/blocked"].map((tab) => app.desk(tab)));
  const onDesk = tabs.map(({ body }) => body).join();
  model.checkNothingDropped(onDesk);
  model.checkGone("the desk", onDesk);
  const outbox = app.blobs.keys("outbox/").map((key) => app.blobs.entries.get(key).text);
  model.checkGone("the outbox", outbox.join());

  await actions.approveAll({});
  await afterAnHourlyRun(HOUR);
  const deletion = await actions.writerDeletes({ pick: 0 });
  model.require(deletion.status === 200, "Its writer cannot delete a comment", deletion.body);
  owner.build();
  model.checkGone("a page or a feed", [...app.site.files.values()].join());
  await afterAnHourlyRun(2 * DAY);
  model.checkGone("the store", app.blobs.dump());
  model.checkMails();
}

/** Too long for chance to find in a short run. Like all schedules, they begin with one comment sent. */
const examples = [
  "reject writerDeletes undo approveOnOldForm",
  "approve subscribe sendReply approve!mailDown writerDeletes hourlyRun",
  "approve subscribe sendReply approve!mailDown moderatorCuts hourlyRun",
  "replyOnNetwork approve editOnNetwork approve!diesAfterCommit deleteOnNetwork!gitHubDown",
  "replyOnNetwork approve!commitUnconfirmed export move deleteOnNetwork!diesAfterCommit import",
  "replyOnNetwork reject editOnNetwork undo approveOnOldForm",
  "approve export move writerDeletes import",
  "approve!diesAfterCommit move approve!gitHubDown reject",
];

test(
  `in ${random.numRuns} schedules, nothing is published unseen, nothing returns and nothing is dropped`,
  { timeout: random.timeout },
  async () => {
    const tally = {};
    await random.playAll(schedules, examples, (schedule) => play(schedule, tally));
    if (process.env.SCHEDULES) process.stdout.write(`Replies: ${JSON.stringify(tally)}\n`);
    expect(Object.keys(tally)).toEqual(expect.arrayContaining(["200", "409", "502"]));
  },
);
