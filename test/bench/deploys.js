import { buildSync } from "esbuild";
import { join } from "node:path";
import { ROOT, scratchFolder } from "./measure.js";

/** A year of approvals at seeded random times, on the default budget. */
export async function deploys() {
  const outfile = join(scratchFolder(), "year.mjs");
  buildSync({
    entryPoints: [join(ROOT, "test/support/year.js")],
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  const { simulateYear } = await import(outfile);
  for (const perMonth of [5, 50, 5000]) {
    let seed = 1;
    const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
    const approvals = Array.from({ length: perMonth * 12 }, () =>
      Math.floor(random() * 360 * 86_400_000),
    );
    const { deploys, busiestMonth, longestWaitInDays, atOnce } = await simulateYear(approvals, 10);
    console.log(
      `${perMonth} comments a month: ${deploys} deploys (${deploys * 15} credits) a year, ` +
        `at most ${busiestMonth} (${busiestMonth * 15} credits) in 30 days, ` +
        `${(atOnce * 100).toFixed(0)}% built at once, longest wait ${longestWaitInDays.toFixed(1)} days`,
    );
  }
}
