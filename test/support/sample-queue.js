import { times } from "./deployment.js";

export const LONG_COMMENT = times(
  40,
  (index) =>
    `A long sample, paragraph ${index + 1}. ${"It goes on about kites and *their* tails. ".repeat(8)}`,
).join("\n\n");

const SAMPLES = [
  { name: "Sample Ann", comment: "Thanks, this got mine off the ground", email: "ann@example.org" },
  { name: "Sample seller", comment: "Cheap watches here", url: "watches.example", isSpam: true },
  { name: "Sample Ben", comment: "Would bamboo work for the spars?" },
];

/** Sends this many short comments, of which every third is spam, and gives them in their order. */
export async function sendSamples(app, count) {
  const samples = times(count, (index) => {
    const sample = SAMPLES[index % SAMPLES.length];
    return { ...sample, comment: `${sample.comment} (${index + 1})` };
  });
  for (const { name, comment, email = "", url = "" } of samples)
    await app.submit({ name, comment, email, url });
  return samples;
}
