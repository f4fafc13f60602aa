import type { Rebuild } from "../../publishing/deploy-budget.ts";
import type { Clock } from "../clock.ts";

/** Tells the moderator when readers without the optional script will see a change. */
export function whenInHtml(clock: Clock, rebuild: Rebuild = "now"): string {
  if (rebuild === "now") {
    return "It will be in the page's HTML when the site has rebuilt, in a minute or two.";
  }
  const until = "Until then, the optional script and the API show it.";
  if (rebuild === Infinity) {
    return `It will be in the page's HTML when you next deploy, since POSTBAG_DEPLOYS_PER_MONTH is 0. ${until}`;
  }
  if (rebuild <= Date.now()) return `It will be in the page's HTML within about an hour. ${until}`;
  return `To save deploys, it will be in the page's HTML within an hour after ${clock.show(rebuild)}. ${until}`;
}
