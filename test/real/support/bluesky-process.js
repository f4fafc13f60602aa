import dns from "node:dns";
import { once } from "node:events";
import { createServer } from "node:http";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import "./loopback-names.js";

/*
 * Runs Bluesky's own servers, under the Node.js that they need. Its arguments are their module, and a port. A request
 * to that port is answered with their addresses, once the AppView has taken in all that was written.
 */

const [, , moduleFile, port] = process.argv;

// The servers listen on every interface, and may look names up. Here they are held to loopback.
const { listen } = net.Server.prototype;
net.Server.prototype.listen = function (where, ...rest) {
  const options = { ...(typeof where === "object" ? where : { port: where }), host: "127.0.0.1" };
  return listen.call(this, options, ...rest.filter((one) => typeof one === "function"));
};
dns.setServers(["127.0.0.1:1"]);
syncBuiltinESMExports();

const { TestNetwork } = await import(moduleFile);
const network = await TestNetwork.create({ dbPostgresSchema: "postbag" });
const server = createServer(async (_request, response) => {
  await network.processAll(60_000);
  response.end(JSON.stringify({ pds: network.pds.port, appView: network.bsky.port }));
});
await once(server.listen(Number(port)), "listening");
