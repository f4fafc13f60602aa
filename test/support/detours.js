import dns from "node:dns";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import tls from "node:tls";

/* Is loaded into a command under test, and leads to loopback whatever it would send outside. */

const { web, smtpPort, mx } = JSON.parse(process.env.DETOURS);

const realFetch = fetch;
globalThis.fetch = (address, options) =>
  realFetch(String(address).replace(/^https:\/\//, `${web}/`), options);

dns.promises.resolveMx = async (domain) => (mx[domain] ? [{ exchange: mx[domain] }] : []);
dns.Resolver.prototype.resolve4 = (_name, done) => done(null, ["127.0.0.1"]);
dns.Resolver.prototype.resolve6 = (_name, done) => done(null, []);
tls.connect = (_options, connected) => net.connect(smtpPort, "127.0.0.1", connected);
syncBuiltinESMExports();
