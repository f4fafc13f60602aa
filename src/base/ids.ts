// As a whole, so that an older Node.js gets as far as being told that it is too old.
import crypto from "node:crypto";

/** 128 random bits: enough for a link that must not be guessed. */
export function randomId(): string {
  return crypto.randomBytes(16).toString("hex");
}

export function isRandomId(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text);
}

/** Also the way to put any outside text into a store key, since keys are not escaped. */
export function hashOf(text: string, length = 32): string {
  return crypto.hash("sha256", text).slice(0, length);
}

/** Takes the same time wherever the two differ, and whatever their lengths. */
export function sameSecret(given: string, expected: string): boolean {
  return crypto.timingSafeEqual(Buffer.from(hashOf(given, 64)), Buffer.from(hashOf(expected, 64)));
}
