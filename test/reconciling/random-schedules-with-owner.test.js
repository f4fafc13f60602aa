import fc from "fast-check";
import { expect, test } from "vitest";
import { actionsOn } from "../model/actions.js";
import { actionsByHand, ModelWithOwner } from "../model/by-hand.js";
import { marksIn } from "../model/model.js";
import { Owner } from "../model/owner.js";
import * as random from "../model/schedules.js";
import { seeded, simulate } from "../model/simulation.js";
import { TOKEN } from "../support/deployment.js";
import { dom } from "../support/dom.js";
import { sleep } from "../support/http.js";
import { DAY, HOUR, MINUTE } from "../support/time.js";

/* Plays schedules in which the owner also changes git, deploys and the store by hand. */

random.simulateMailAndChance();

const BY_HAND = Object.keys(actionsByHand());
const OTHERS = [
  ...["send", "send", "send", "sendReply", "subscribe", "writerEdits", "writerDeletes"],
  ...["approve", "approve", "approve", "approve", "approveWithReply", "approveAll", "reject"],
  ...["approveOnOldForm", "remove", "pin", "moderatorCuts", "writerDeletes"],
  ...["hourlyRun", "hourlyRun", "hourlyRun", "build", "build", "clone", "forcePush"],
];

const schedules = fc.record({
  seed: fc.integer(),
  faultRate: fc.constantFrom(0, 0, 0, 0.01, 0.04),
  deploys: fc.constantFrom("unlimited", "2"),
  steps: random.randomSteps([...BY_HAND, ...OTHERS], { buildFails: fc.boolean() }),
});

async function play({ seed = 1, faultRate = 0, deploys = "10", steps }, tally) {
  Math.random = seeded(seed);
  const settings = { POSTBAG_DEPLOYS_PER_MONTH: deploys, POSTBAG_BLUESKY: "" };
  const app = simulate(Math.random, settings);
  const owner = new Owner(app);
  const model = new ModelWithOwner(app, owner, false);
  const actions = { ...actionsOn(app, owner, model), ...actionsByHand(app, owner, model) };

  actions.clone();
  const running = [await actions.send({ pick: 0 })];
  app.faultRate = faultRate;
  for (const { action, pick = 0, pause = 5000, ...step } of steps) {
    await sleep(pause);
    if ([...BY_HAND, "build"].includes(action))
      await Promise.all(running).then(() => sleep(15_000));
    running.push(actions[action]({ pick, ...step }));
  }
  await Promise.all(running);
  app.faultRate = 0;
  await checkWhenQuiet(app, owner, model, actions);
  tally.told += model.noticesOfLoss().length;
  return model.broken;
}

async function checkWhenQuiet(app, owner, model, actions) {
  async function afterBuildAndHourlyRun(wait) {
    owner.build();
    await sleep(wait);
    await actions.hourlyRun({});
    for (const { path } of owner.posts) model.checkApi(path, await random.readApi(app, path));
  }

  // A force-push that brings no new build is noticed at the post's next daily check.
  await afterBuildAndHourlyRun(DAY + HOUR);
  model.checkDeletionsMadeAgain();
  model.checkNoFalseAlarm();
  const [owed, told] = [model.owed(), model.noticesOfLoss().length];
  await afterBuildAndHourlyRun(HOUR);
  model.require(model.noticesOfLoss().length === told, "The owner is told twice");

  const isAnyLost = (await app.desk("/lost")).body.includes('value="leave"');
  model.require(!isAnyLost || told > 0, "The owner is not told of a loss");

  await redoAll(app);
  await sleep(MINUTE);
  await actions.approveAll({});
  // If its post has another key by now, the owner must first choose that on the comment's form.
  const stillWaiting = (await app.desk()).body;
  for (const { id, markdown } of owed) {
    const isBack = owner.published().some((entry) => entry.id === id);
    model.require(
      isBack ||
        stillWaiting.includes("no longer has that commit") ||
        stillWaiting.includes(marksIn(markdown)[0]),
      "A dropped approval cannot be made again",
      markdown,
    );
  }
  await afterBuildAndHourlyRun(2 * DAY);
  model.checkPrivateDataGone();
  model.checkGone("the store", app.blobs.dump());
  model.checkMails();
}

/** Taps each button that redoes a lost decision. */
async function redoAll(app) {
  const page = dom((await app.desk("/lost")).body);
  for (const form of page.querySelectorAll("form:has([value=redo])")) {
    const fields = [...form.querySelectorAll("input")].map(({ name, value }) => [name, value]);
    const sent = [...fields, ["action", "redo"], ["token", TOKEN]];
    await app.invoke({ isRedo: true }, () => app.post("/postbag/desk/lost", sent));
  }
}

/** Like all schedules, they begin with a clone, and then one comment sent. */
const examples = [
  "approve remove revert writerDeletes",
  "approve clone writerDeletes forcePushNewPost",
  "approve build hourlyRun forcePush",
  "approve build writerDeletes build hourlyRun rollBack hourlyRun",
  "approve build send move!buildFails approve writerDeletes",
  "approve subscribe build hourlyRun deleteByHand",
  "approve pin squash",
  "approve build emptyStore writerDeletes",
];

test(
  `in ${random.numRuns} schedules with an owner, nothing is lost in silence and nothing said is untrue`,
  { timeout: random.timeout },
  async () => {
    const tally = { told: 0 };
    await random.playAll(schedules, examples, (schedule) => play(schedule, tally));
    expect(tally.told).toBeGreaterThan(0);
  },
);
