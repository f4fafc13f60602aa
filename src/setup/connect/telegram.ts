import * as v from "valibot";
import { randomId } from "../../base/ids.ts";
import { SECOND } from "../../base/time.ts";
import type { Dialogue, Progress } from "./dialogue.ts";

const Bot = v.object({ result: v.object({ username: v.string() }) });
const Message = v.object({ text: v.optional(v.string(), ""), chat: v.object({ id: v.number() }) });
const Updates = v.object({
  result: v.array(v.object({ message: v.optional(Message), channel_post: v.optional(Message) })),
});

/** Extracts a Telegram bot's token from `text`, which is the bare token or an API URL that names no chat. */
export function botTokenIn(text: string): string | undefined {
  return /^(?:https:\/\/api\.telegram\.org\/bot)?(\d+:[\w-]+)(?:\/\w*)?$/.exec(text)?.[1];
}

async function get<T>(url: string, schema: v.GenericSchema<unknown, T>): Promise<T | undefined> {
  const body: unknown = await fetch(url, { signal: AbortSignal.timeout(8 * SECOND) })
    .then((response) => response.json())
    .catch(() => undefined);
  const parsed = v.safeParse(schema, body);
  return parsed.success ? parsed.output : undefined;
}

/** Returns the webhook URL for the owner's chat. Anyone can write to a bot, so a code identifies the chat. */
export async function findTelegramChat(
  dialogue: Dialogue,
  token: string,
): Promise<string | undefined> {
  const api = `https://api.telegram.org/bot${token}`;
  const botName = (await get(`${api}/getMe`, Bot))?.result.username;
  if (!botName || !(await get(`${api}/getUpdates`, Updates))) {
    dialogue.say(
      "Telegram refuses that token, or another program reads this bot's messages. Make a new bot.",
      "bad",
    );
    return undefined;
  }
  const code = randomId().slice(0, 8);
  const state = `Open https://t.me/${botName}?start=${code} and tap Start,\nor send @${botName} this code: ${code}`;
  const chat = await dialogue.poll(dialogue.ownerTimeout, async (): Promise<Progress<number>> => {
    const updates = (await get(`${api}/getUpdates?offset=-100`, Updates))?.result ?? [];
    const found = updates
      .map(({ message, channel_post }) => message ?? channel_post)
      .find((message) => message?.text.includes(code));
    return found ? { result: found.chat.id } : { state };
  });
  if (chat === undefined) dialogue.say("The bot has had no message with that code.", "bad");
  return chat === undefined ? undefined : `${api}/sendMessage?chat_id=${chat}`;
}
