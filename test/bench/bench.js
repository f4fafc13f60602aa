import { cpus } from "node:os";
import { backup } from "./backup.js";
import { bill } from "./bill.js";
import { baking, bakingAtScale, eleventy, rendering } from "./builds.js";
import { deploys } from "./deploys.js";
import { floods, freshness } from "./floods.js";
import { approval, coldStart } from "./functions.js";
import { disqus, otherSystems, staticman } from "./imports.js";
import { networks } from "./networks.js";
import { readers } from "./readers.js";

const BENCHMARKS = {
  approval,
  coldStart,
  eleventy,
  rendering,
  baking,
  bakingAtScale,
  staticman,
  disqus,
  otherSystems,
  deploys,
  bill,
  freshness,
  floods,
  networks,
  readers,
  backup,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
if (!wanted.every((name) => name in BENCHMARKS)) {
  console.error(`The benchmarks are: ${Object.keys(BENCHMARKS).join(", ")}`);
  process.exit(2);
}

console.log(`Node.js ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const name of wanted) await BENCHMARKS[name]();
// The stand-ins are still listening.
process.exit();
