import * as v from "valibot";
import { randomId } from "../../base/ids.ts";
import { SECOND } from "../../base/time.ts";
import type { Dialogue, Progress } from "./dialogue.ts";

const Bot = v.object({ result: v.object({ username: v.string() }) });
const Message = v.object({ text: v.optional(v.string(), ""), chat: v.object({ id: v.number() }) });
const Updates = v.object({
  result: v.array(v.object({ message: v.optional(Message), channel_post: v.optional(Message) })),
});

/** The token by itself, or in an address that names no chat. */
export function botTokenIn(text: string): string | undefined {
  return /^(?:https:\/\/api\.telegram\.org\/bot)?(\d+:[\w-]+)(?:\/\w*)?$/.exec(text)?.[1];
}

/** Gives the webhook's address. Anyone can write to a bot, so the owner's chat is told by a code. */
export async function findTelegramChat(
  dialogue: Dialogue,
  token: string,
): Promise<string | undefined> {
  const api = `https://api.telegram.org/bot${token}`;
  async function call<T>(
    method: string,
    schema: v.GenericSchema<unknown, T>,
  ): Promise<T | undefined> {
    const answer: unknown = await fetch(`${api}/${method}`, {
      signal: AbortSignal.timeout(8 * SECOND),
    })
      .then((response) => response.json())
      .catch(() => undefined);
    const parsed = v.safeParse(schema, answer);
    return parsed.success ? parsed.output : undefined;
  }

  const name = (await call("getMe", Bot))?.result.username;
  if (!name || !(await call("getUpdates", Updates))) {
    dialogue.say(
      "Telegram refuses that token, or another program reads this bot's messages. Make a new bot.",
      "bad",
    );
    return undefined;
  }
  const code = randomId().slice(0, 8);
  const state = `Open https://t.me/${name}?start=${code} and tap Start,\nor send @${name} this code: ${code}`;
  const chat = await dialogue.watch(dialogue.ownerTimeout, async (): Promise<Progress<number>> => {
    const updates = (await call("getUpdates?offset=-100", Updates))?.result ?? [];
    const found = updates
      .map(({ message, channel_post }) => message ?? channel_post)
      .find((message) => message?.text.includes(code));
    return found ? { done: found.chat.id } : { state };
  });
  if (chat === undefined) dialogue.say("The bot has had no message with that code.", "bad");
  return chat === undefined ? undefined : `${api}/sendMessage?chat_id=${chat}`;
}
