import { OWNER } from "../support/environment.js";
import { currentRun } from "./simulation.js";

/** Every text in a schedule has a number of its own, which stays when a moderator cuts the text. */
export const textNumbered = (number) => `Sample w${number}w. Call 555-${number}`;
export const cutFrom = (text) => text.replace(/555-\d+/, "[removed]");
export const marksIn = (text = "") => text.match(/\bw\d+w\b/g) ?? [];
const asShown = (comments) =>
  JSON.stringify(comments.map(({ id, name, comment, pinned }) => [id, name, comment, pinned]));

/** What people were told, and what must therefore hold. `broken` collects what does not. */
export class Model {
  broken = [];
  /** Each `{ ticket, text, at, isForm, isThanked }`: words that a reader has sent. */
  sendings = [];
  /** Each `{ ticket, startedAt, confirmedAt }`. */
  deletions = [];
  /** Each `{ id, text, confirmedAt }`. */
  removals = [];
  /** Each `{ text, at }`: the moderator has tried to publish this text in other words. */
  cuts = [];
  /** Each `{ text, confirmedAt }`: the moderator has cut this text where it was published. */
  publishedCuts = [];
  /** The marks of texts that the moderator has tried to reject or to remove. */
  turnedDown = new Set();
  /** The ids that a function has taken out of git, and the comments that git had at its last commit. */
  takenDown = new Set();
  published = [];
  #everPublished = new Set();

  constructor(app, owner, hasRules) {
    Object.assign(this, { app, owner, hasRules });
    const commit = app.github.commit.bind(app.github);
    app.github.commit = (...details) => {
      commit(...details);
      this.checkCommit(app.github.commits.at(-1), currentRun());
    };
  }

  confirmDeletion(deletion) {
    deletion.confirmedAt = Date.now();
  }

  confirmRemoval(removal) {
    this.removals.push({ ...removal, confirmedAt: Date.now() });
  }

  /** Whether the store has lost what it knew of this ticket. */
  isForgotten() {
    return false;
  }

  require(isSo, promise, detail = "") {
    if (!isSo) this.broken.push(`${promise}: ${detail}`);
  }

  /** A commit that no function made is the owner's. */
  checkCommit({ path, message, content }, run) {
    const [before, after] = [this.published, this.owner.published()];
    this.published = after;
    for (const entry of after) {
      const old = before.find(({ id }) => id === entry.id);
      this.require(!this.takenDown.has(entry.id), "What was taken down returns", entry.markdown);
      if (run && entry.markdown !== old?.markdown) this.#checkPassed(entry, old, run);
      if (old && entry.name !== old.name)
        this.require(
          run.isRedo || run.renamesTo === entry.name,
          "A name changes unasked",
          entry.name,
        );
      for (const mark of marksIn(entry.markdown)) this.#everPublished.add(mark);
    }
    for (const { id } of before) if (!after.some((one) => one.id === id)) this.takenDown.add(id);
    this.require(new Set(after.map(({ id }) => id)).size === after.length, "Published twice");
    this.require(!/@|203\.0\.113|SampleBrowser|\b[\da-f]{32}\b/.test(message + content), "Private");
    if (run && !message.includes("[skip netlify]")) {
      const otherwise = path === ".postbag-rebuild" ? this.owner.deployed : before;
      this.require(asShown(after) !== asShown(otherwise), "A deploy is spent on nothing", message);
    }
    this.checkGone("a thread", JSON.stringify(after));
  }

  #checkPassed({ markdown }, old, run) {
    // What the owner redoes with a tap was in git before.
    if (run.isRedo) return;
    if (run.passes) return this.require(run.passes.includes(markdown), "Unseen words", markdown);
    const sendings = this.sendings.filter(({ text }) => text === markdown);
    const isForRule = this.hasRules && !old && sendings.some(({ isForm }) => isForm);
    this.require(isForRule, "Words that nobody has passed", markdown);
    const wasCut = this.cuts.some(({ text, at }) => text === markdown && at < run.startedAt);
    this.require(!wasCut || sendings.length > 1, "A rule undoes a cut", markdown);
  }

  /** The texts of which someone was told, by this time, that they are gone. */
  goneMarks(by) {
    const isGone = ({ ticket, text, at, isForm, isThanked, answeredAt = at }) =>
      this.deletions.some(
        (deletion) =>
          deletion.ticket === ticket &&
          deletion.confirmedAt < by &&
          (isForm || isThanked) &&
          answeredAt < deletion.startedAt,
      ) || this.removals.some((removal) => removal.text === text && removal.confirmedAt < by);
    // The same words, sent once more, may be another comment.
    const isRepeated = ({ text }) => this.sendings.filter((one) => one.text === text).length > 1;
    return this.sendings
      .filter((sending) => isGone(sending) && !isRepeated(sending))
      .flatMap(({ text }) => marksIn(text));
  }

  /** After an hourly run that met no fault. */
  confirmDeletionsOnNetwork() {
    for (const deletion of this.deletions.filter(({ isOnNetwork }) => isOnNetwork))
      deletion.confirmedAt ??= Date.now();
    this.checkGone("a thread", JSON.stringify(this.owner.published()));
  }

  checkGone(place, content, by = Infinity) {
    const gone = this.goneMarks(by);
    const found = marksIn(content).filter((mark) => gone.includes(mark));
    const where = content.slice(0, content.indexOf(found[0]) + 20).slice(-300);
    this.require(found.length === 0, `What is gone is in ${place}`, where);
  }

  checkMails() {
    for (const { text, run, to } of this.app.mails) {
      this.checkGone("a mail", text, run?.startedAt);
      const isCut = (edit) => edit.confirmedAt < run.startedAt && text.includes(`${edit.text}\n`);
      const isForReader = !to.includes(OWNER);
      this.require(!isForReader || !this.publishedCuts.some(isCut), "A cut is mailed", text);
    }
  }

  /** `onDesk` is the text of all that waits or can be restored. */
  checkNothingDropped(onDesk) {
    for (const sending of this.sendings.filter(({ isThanked }) => isThanked)) {
      const [mark] = marksIn(sending.text);
      const twins = this.sendings.filter(({ text }) => text === sending.text);
      // The same words, sent again after a reload, are one comment with two tickets.
      const ownTexts = this.sendings
        .filter(({ ticket }) => ticket && twins.some((twin) => twin.ticket === ticket))
        .map(({ text }) => text);
      const tickets = this.sendings
        .filter(({ ticket, text }) => ticket && ownTexts.includes(text))
        .map(({ ticket }) => ticket);
      const isSince = (ticket, at) => tickets.includes(ticket) && at >= sending.at;
      // Of two requests that overlap, either may count as the later.
      const isWritersDoing =
        this.sendings.some(
          ({ ticket, text, at, answeredAt = at }) =>
            text !== sending.text && isSince(ticket, answeredAt),
        ) ||
        this.deletions.some(
          ({ ticket, endedAt }) => ticket === sending.ticket || isSince(ticket, endedAt),
        );
      // A removal also decides the edits that waited for that comment.
      const isDecided = this.sendings.some(
        ({ ticket, text }) =>
          (text === sending.text || tickets.includes(ticket)) &&
          this.turnedDown.has(marksIn(text)[0]),
      );
      const isKept = marksIn(onDesk).includes(mark) || this.#everPublished.has(mark);
      this.require(isKept || isDecided || isWritersDoing, "Thanked, and dropped", sending.text);
    }
  }

  checkApi(path, fromApi) {
    const inGit = this.owner.published().filter((entry) => entry.path === path);
    const byId = (comments) => asShown(comments.toSorted((a, b) => a.id.localeCompare(b.id)));
    const [shown, wanted] = [byId(fromApi.filter(({ deleted }) => !deleted)), byId(inGit)];
    this.require(shown === wanted, "The API differs from git", `${shown} ${wanted}`);
  }
}
