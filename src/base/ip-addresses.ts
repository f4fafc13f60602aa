import { BlockList, isIP } from "node:net";

/** Returns an IPv4 address whole, and an IPv6 address's /64 prefix, since one household has all of that. */
export function ipPrefixOf(ip: string): string {
  if (!ip.includes(":") || ip.includes(".")) return ip.replace(/^::ffff:/i, "");
  const [head = [], tail = []] = ip.split("::").map((half) => half.split(":").filter(Boolean));
  const zeros = Array.from({ length: 8 - head.length - tail.length }, () => "0");
  return [...head, ...zeros, ...tail].slice(0, 4).join(":");
}

const LOOPBACK_AND_PRIVATE = `
  127.0.0.0/8 10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 100.64.0.0/10 169.254.0.0/16
  ::1/128 fc00::/7 fe80::/10`;

/** The IP ranges that Cloudflare publishes. Many owners put its proxy in front of another host. */
const PUBLIC_PROXIES = `
  103.21.244.0/22 103.22.200.0/22 103.31.4.0/22 104.16.0.0/13 104.24.0.0/14 108.162.192.0/18
  131.0.72.0/22 141.101.64.0/18 162.158.0.0/15 172.64.0.0/13 173.245.48.0/20 188.114.96.0/20
  190.93.240.0/20 197.234.240.0/22 198.41.128.0/17 2400:cb00::/32 2405:8100::/32 2405:b500::/32
  2606:4700::/32 2803:f800::/32 2a06:98c0::/29 2c0f:f248::/32`;

let proxies: BlockList | undefined;

/** Whether an IP address is private or a known proxy's, and so says nothing about who sent the request. */
export function isProxyAddress(ip: string): boolean {
  proxies ??= blockListOf(`${LOOPBACK_AND_PRIVATE} ${PUBLIC_PROXIES}`);
  const address = ip.replace(/^::ffff:(?=\d+\.)/i, "");
  return isIP(address) !== 0 && proxies.check(address, familyOf(address));
}

/** Returns the network that identifies a sender, or undefined if the IP address is missing or a proxy's. */
export function unsharedIpPrefixOf(ip: string | undefined): string | undefined {
  return ip && !isProxyAddress(ip) ? ipPrefixOf(ip) : undefined;
}

function blockListOf(ranges: string): BlockList {
  const list = new BlockList();
  for (const range of ranges.trim().split(/\s+/)) {
    const [address = "", bits] = range.split("/");
    list.addSubnet(address, Number(bits), familyOf(address));
  }
  return list;
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return address.includes(":") ? "ipv6" : "ipv4";
}
