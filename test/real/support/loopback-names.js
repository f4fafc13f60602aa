import dns from "node:dns";

/* Is loaded into a command under test, for which every host name then stands for loopback. */

const { lookup } = dns;
dns.lookup = (_name, ...rest) => lookup("127.0.0.1", ...rest);
