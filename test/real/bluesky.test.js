import { blueskyContract } from "../support/contracts/bluesky.js";
import { BlueskyServers } from "./support/bluesky.js";
import { shared } from "./support/programs.js";

const servers = shared(new BlueskyServers());

blueskyContract(() => servers.join());
