import { Bluesky } from "../stand-ins/networks.js";
import { blueskyContract } from "../support/contracts/bluesky.js";
import { join } from "../support/networks.js";

blueskyContract(() => join(Bluesky));
