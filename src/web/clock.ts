import { isRecord, textOf } from "../base/json.ts";
import { plural } from "../base/text.ts";
import { DAY, fromClocksIn, HOUR, isoDate, MINUTE, parseDate } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import type { RebuildTime } from "../publishing/deploy-budget.ts";
import { readBuildInfo } from "../publishing/read-build.ts";

/** Formats and parses times in the site's time zone, for the moderator's pages. */
export class Clock {
  readonly #format: Intl.DateTimeFormat | undefined;

  constructor(readonly timeZone: string) {
    // UTC is formatted without Intl, whose loading is a noticeable part of a cold start.
    if (timeZone === "UTC") return;
    // The Swedish locale writes times as ISO 8601 does: 2025-01-31 14:05.
    const style = { dateStyle: "short", timeStyle: "short" } as const;
    this.#format = new Intl.DateTimeFormat("sv", { ...style, timeZone });
  }

  /** Formats a time as the value of an `<input type="datetime-local">`. */
  local(instant: number): string {
    return this.#format?.format(instant).replace(" ", "T") ?? isoDate(instant).slice(0, 16);
  }

  show(instant: number): string {
    const city = this.timeZone.replace(/^.*\//, "").replaceAll("_", " ");
    return `${this.local(instant).replace("T", " ")} ${city}`;
  }

  /** Says how long ago something was, or when if that is more than a week. */
  ago(instant: number): string {
    const age = Date.now() - instant;
    if (age < MINUTE) return "just now";
    if (age < HOUR) return `${Math.floor(age / MINUTE)} min ago`;
    if (age < DAY) return `${Math.floor(age / HOUR)} h ago`;
    if (age < 7 * DAY) return `${plural(Math.floor(age / DAY), "day")} ago`;
    return this.show(instant);
  }

  timeOfRebuild(rebuild: RebuildTime): string {
    if (rebuild === "now") return "when the site has rebuilt, in a minute or two";
    if (rebuild === Infinity) return "when you next deploy";
    if (rebuild <= Date.now()) return "within about an hour";
    return `within an hour after ${this.show(rebuild)}`;
  }

  /** Says when a change will be in the built pages, and why not sooner. */
  describeRebuild(rebuild: RebuildTime = "now"): string {
    const start = `It will be in the page's HTML ${this.timeOfRebuild(rebuild)}`;
    if (rebuild === "now") return `${start}.`;
    const reason =
      rebuild === Infinity ? "since POSTBAG_DEPLOYS_PER_MONTH is 0" : "to save deploys";
    return `${start}, ${reason}. Until then, the optional script and the API show it.`;
  }

  /** The reverse of `local`. Returns undefined for text that is not a time. */
  parse(local: string): number | undefined {
    const asUtc = parseDate(local);
    return asUtc && fromClocksIn(this.timeZone)(asUtc);
  }
}

/** Makes a clock for the time zone that the site's build names. Falls back to UTC, and never throws. */
export async function clockOf(services: Pick<Services, "site">): Promise<Clock> {
  const look = (await readBuildInfo(services).catch(() => undefined))?.look;
  return new Clock((isRecord(look) && textOf(look.timeZone)) || "UTC");
}
