import { networkOf } from "../../base/network.ts";
import { MINUTE } from "../../base/time.ts";
import { Refusal } from "../../render/refusal.ts";

const PERIOD = 10 * MINUTE;

/** Gives a function that throws for a sender who has had their share. It keeps no address on disk. */
export function rateLimit(share: number): (ip: string) => void {
  let recent: { sender: string; at: number }[] = [];
  return (ip) => {
    const sender = networkOf(ip);
    recent = recent.filter(({ at }) => at > Date.now() - PERIOD);
    if (recent.filter((one) => one.sender === sender).length >= share) {
      throw new Refusal("tooMany", 429);
    }
    recent.push({ sender, at: Date.now() });
  };
}
