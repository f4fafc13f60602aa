import { isRecord, textOf } from "../base/json.ts";
import { fromClocksIn, isoDate, parseDate } from "../base/time.ts";
import type { Services } from "../ports/services.ts";
import type { RebuildTime } from "../publishing/deploy-budget.ts";
import { readBuildInfo } from "../publishing/read-build.ts";

/** Times as the moderator reads and types them: in the site's time zone. */
export class Clock {
  readonly #format: Intl.DateTimeFormat | undefined;

  constructor(readonly timeZone: string) {
    // Intl takes a noticeable part of a cold start to load.
    if (timeZone === "UTC") return;
    this.#format = new Intl.DateTimeFormat("sv", {
      dateStyle: "short",
      timeStyle: "short",
      timeZone,
    });
  }

  /** As a field of the type datetime-local has it. */
  local(instant: number): string {
    return this.#format?.format(instant).replace(" ", "T") ?? isoDate(instant).slice(0, 16);
  }

  show(instant: number): string {
    return `${this.local(instant).replace("T", " ")} ${this.timeZone.replace(/^.*\//, "").replaceAll("_", " ")}`;
  }

  /** Tells the moderator when readers without the optional script will see a change. */
  whenInHtml(rebuild: RebuildTime = "now"): string {
    const start = "It will be in the page's HTML";
    const meanwhile = "Until then, the optional script and the API show it.";
    if (rebuild === "now") return `${start} when the site has rebuilt, in a minute or two.`;
    if (rebuild === Infinity)
      return `${start} when you next deploy, since POSTBAG_DEPLOYS_PER_MONTH is 0. ${meanwhile}`;
    if (rebuild <= Date.now()) return `${start} within about an hour. ${meanwhile}`;
    return `To save deploys, it will be in the page's HTML within an hour after ${this.show(rebuild)}. ${meanwhile}`;
  }

  read(local: string): number | undefined {
    const asUtc = parseDate(local);
    return asUtc && fromClocksIn(this.timeZone)(asUtc);
  }
}

/** Never throws: UTC will do. */
export async function clockOf(services: Pick<Services, "site">): Promise<Clock> {
  const look = (await readBuildInfo(services).catch(() => undefined))?.look;
  return new Clock((isRecord(look) && textOf(look.timeZone)) || "UTC");
}
