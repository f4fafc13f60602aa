import { OWNER } from "../support/environment.js";
import { among } from "./actions.js";
import { marksIn, Model } from "./model.js";

/** What an owner does without asking Postbag. Unless the step's `buildFails`, the host then deploys. */
export function actionsByHand(app, owner, model) {
  const clones = [];
  const onComment =
    (change) =>
    ({ pick }) => {
      const comment = among(owner.published(), pick);
      if (comment) owner.editByHand(comment, change);
    };
  const inGit = {
    renameByHand: onComment((entry) => ({ ...entry, name: `${entry.name}!` })),
    deleteByHand: onComment(() => []),
    deletePost: ({ pick }) => owner.replacePost(owner.sources[pick % 2]),
    move: ({ pick }) => owner.move(owner.sources[pick % 2]),
    revert: () => owner.revert(),
    squash: () => owner.squash(),
    forcePush: ({ pick }) => among(clones, pick)?.(),
    forcePushNewPost({ pick }) {
      among(clones, pick)?.();
      app.github.put("post.md", String(Date.now()));
    },
  };
  const pushed = Object.entries(inGit).map(([name, act]) => [
    name,
    (step) => {
      model.whileOwnerActs(name, () => act(step));
      if (!step.buildFails) owner.build();
    },
  ]);
  return {
    ...Object.fromEntries(pushed),
    clone: () => void clones.push(owner.clone()),
    rollBack: ({ pick }) => owner.publishDeploy(among(owner.deploys, pick + 1)),
    emptyStore() {
      app.blobs.entries.clear();
      app.api.submissions = [];
      model.forgetStore();
    },
  };
}

const has = (comments, { id }) => comments.some((one) => one.id === id);

/** The promises as they stand beside an owner who changes git and deploys by hand. */
export class ModelWithOwner extends Model {
  /** The marks of deleted or removed texts that the owner has brought back. */
  #broughtBack = new Set();
  /** By id, the approved comments that a force-push has dropped and that nobody has touched since. */
  #dropped = new Map();
  /** The ids of comments that the owner has changed in a commit. Only a person may change that. */
  #changedByHand = new Set();
  #kindsOfAct = new Set();
  #forgotten = new Set();
  #movedAway = new Set();
  #isOwnerActing = false;

  whileOwnerActs(kind, act) {
    const before = this.owner.published();
    this.#isOwnerActing = true;
    act();
    this.#isOwnerActing = false;
    const after = (this.published = this.owner.published());
    for (const { path } of kind === "move" ? before : [])
      if (!after.some((entry) => entry.path === path)) this.#movedAway.add(path);
    const isForced = kind.startsWith("forcePush");
    this.#kindsOfAct.add(isForced ? "forcePush" : kind);

    for (const entry of after) {
      for (const mark of marksIn(entry.markdown)) this.#broughtBack.add(mark);
      this.#dropped.delete(entry.id);
    }
    for (const entry of before.filter((one) => !has(after, one))) {
      if (!isForced) this.#changedByHand.add(entry.id);
      else if (!this.#changedByHand.has(entry.id)) this.#dropped.set(entry.id, entry);
    }
    for (const entry of after.filter((one) => !has(before, one))) this.#changedByHand.add(entry.id);
    // A force-push may take a marker away with its comment, and the owner may then approve it again.
    this.takenDown.clear();
    this.publishedCuts = [];
  }

  forgetStore() {
    this.hasLostStore = true;
    for (const { ticket } of this.sendings) this.#forgotten.add(ticket);
    this.#dropped.clear();
    [this.deletions, this.removals] = [[], []];
    for (const sending of this.sendings) sending.isThanked = false;
  }

  isForgotten(ticket) {
    return this.#forgotten.has(ticket);
  }

  #marksOf(ticket) {
    return this.sendings
      .filter((one) => one.ticket === ticket)
      .flatMap(({ text }) => marksIn(text));
  }

  /** Whoever is told that words are gone is told the truth, whatever the owner did before. */
  confirmDeletion(deletion) {
    if (this.isForgotten(deletion.ticket)) return;
    super.confirmDeletion(deletion);
    for (const mark of this.#marksOf(deletion.ticket)) this.#broughtBack.delete(mark);
  }

  confirmRemoval(removal) {
    super.confirmRemoval(removal);
    this.#broughtBack.delete(marksIn(removal.text)[0]);
  }

  goneMarks(by) {
    return super.goneMarks(by).filter((mark) => !this.#broughtBack.has(mark));
  }

  checkCommit(commit, run) {
    if (this.#isOwnerActing) return;
    const before = this.published;
    super.checkCommit(commit, run);
    const path = commit.path.replace(".11tydata.json", "");
    const isMoved =
      this.#movedAway.has(path) && !this.owner.sources.some((one) => one.path === path);
    const isShown = this.owner.deployed.some((entry) => entry.path === path);
    this.require(!isMoved || !isShown, "A thread that was moved is made anew", path);
    for (const entry of this.published) this.#dropped.delete(entry.id);
    for (const { markdown } of before.filter((one) => !has(this.published, one))) {
      const [mark] = marksIn(markdown);
      const isAsked =
        !run.isHourly || this.deletions.some(({ ticket }) => this.#isOf(ticket, mark));
      this.require(isAsked, "The hourly run fights the owner", markdown);
    }
  }

  /** The same words, sent again after a reload, are one comment with two tickets. */
  #isOf(ticket, mark) {
    const tickets = this.sendings.filter(({ text }) => marksIn(text)[0] === mark);
    const own = this.#marksOf(ticket);
    return tickets.some((one) => this.#marksOf(one.ticket).some((other) => own.includes(other)));
  }

  /** After a build and an hourly run with no fault, all that writers have deleted is out of git again. */
  checkDeletionsMadeAgain() {
    for (const { ticket } of this.deletions.filter(({ confirmedAt }) => confirmedAt))
      for (const mark of this.#marksOf(ticket)) this.#broughtBack.delete(mark);
    this.checkGone("a thread", JSON.stringify(this.owner.published()));
  }

  /** The dropped comments that the owner must have been told of, and must be able to publish again. */
  owed() {
    const isSettled = ({ markdown }) => {
      const [mark] = marksIn(markdown);
      const isDeleted = this.deletions.some(({ ticket }) => this.#isOf(ticket, mark));
      const isTurnedDown = this.sendings.some(
        ({ ticket, text }) => this.turnedDown.has(marksIn(text)[0]) && this.#isOf(ticket, mark),
      );
      const isForgotten = [...this.#forgotten].some((ticket) => this.#isOf(ticket, mark));
      return !mark || isDeleted || isTurnedDown || isForgotten;
    };
    return [...this.#dropped.values()].filter((entry) => !isSettled(entry));
  }

  noticesOfLoss() {
    return this.app.mails.filter(
      ({ to, text }) => to.includes(OWNER) && text.includes("desk/lost"),
    );
  }

  /** After a squash, a commit by hand cannot be told from a loss. Otherwise only a force-push loses anything. */
  checkNoFalseAlarm() {
    const kinds = this.#kindsOfAct;
    const mayHaveLost = kinds.has("forcePush") || (kinds.has("squash") && kinds.size > 1);
    const [notice] = this.noticesOfLoss();
    this.require(mayHaveLost || !notice, "The owner is told of no loss", notice?.text);
  }

  /** The store has no address or words of a comment that is neither in git nor on the desk. */
  checkPrivateDataGone() {
    const records = (prefix) =>
      this.app.blobs.keys(prefix).map((key) => JSON.parse(this.app.blobs.entries.get(key).text));
    const inGit = this.owner.published();
    const isAnyWaiting = records("submissions/").some(({ status }) => status === "waiting");
    for (const { commentId: id } of records("subscriptions/"))
      this.require(has(inGit, { id }) || isAnyWaiting, "An address outlives its comment", id);
    for (const { status, replaces, name, markdown } of records("submissions/")) {
      const tickets = this.sendings.filter(({ text }) => marksIn(text)[0] === marksIn(markdown)[0]);
      const isInGit = inGit.some((entry) =>
        tickets.some(({ ticket }) => this.#isOf(ticket, marksIn(entry.markdown)[0])),
      );
      if (status === "approved" && name && !replaces)
        this.require(isInGit, "Words outlive their comment", markdown);
    }
  }
}
