// A default import, since a named one would fail on an older Node.js before it is told that it is too old.
import crypto from "node:crypto";

/** Returns 128 random bits in hex: enough for a link that must not be guessed. */
export function randomId(): string {
  return crypto.randomBytes(16).toString("hex");
}

export function isWellFormedId(text: string): boolean {
  return /^[0-9a-f]{32}$/.test(text);
}

/** Returns a shortened SHA-256. Use it to put outside text in a store key, as keys are not escaped. */
export function hashOf(text: string, length = 32): string {
  return crypto.hash("sha256", text).slice(0, length);
}

/** Compares two secrets in constant time, wherever they differ and whatever their lengths. */
export function sameSecret(given: string, expected: string): boolean {
  return crypto.timingSafeEqual(Buffer.from(hashOf(given, 64)), Buffer.from(hashOf(expected, 64)));
}
