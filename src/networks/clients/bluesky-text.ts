import * as v from "valibot";
import { blueskyAddressOf, blueskyProfileOf } from "../../comments/source.ts";
import { listOf } from "./api-server.ts";
import type { Piece, Reply } from "./network.ts";

const text = v.optional(v.string(), "");

const Mention = v.pipe(
  v.object({ did: v.string() }),
  v.transform(({ did }) => ({ uri: blueskyProfileOf(did) })),
);
const Facet = v.object({
  index: v.object({ byteStart: v.number(), byteEnd: v.number() }),
  features: listOf(v.union([v.object({ uri: v.string() }), Mention])),
});

export const PostRecord = v.object({
  text,
  facets: v.optional(listOf(Facet), []),
  reply: v.optional(v.unknown()),
});

/** Links are marked by ranges of UTF-8 bytes, which the writer's program may have got wrong. */
export function piecesIn({ text, facets }: v.InferOutput<typeof PostRecord>): Piece[] {
  const bytes = Buffer.from(text);
  const isInsideCharacter = (at: number): boolean => (bytes[at] ?? 0) >> 6 === 0b10;
  const pieces: Piece[] = [];
  let done = 0;
  for (const { index, features } of facets.toSorted(
    (a, b) => a.index.byteStart - b.index.byteStart,
  )) {
    const [start, end, address] = [index.byteStart, index.byteEnd, features[0]?.uri];
    if (!address || start < done || end <= start || [start, end].some(isInsideCharacter)) continue;
    pieces.push(bytes.toString("utf8", done, start));
    pieces.push({ text: bytes.toString("utf8", start, end), address });
    done = end;
  }
  return [...pieces, bytes.toString("utf8", done)];
}

const Pictures = v.object({ images: listOf(v.object({ fullsize: v.string(), alt: text })) });
const Card = v.object({ external: v.object({ uri: v.string(), title: text }) });
const Quote = v.object({
  record: v.object({ uri: v.pipe(v.string(), v.includes(".feed.post/")) }),
});
const QuoteWithMedia = v.object({ record: v.unknown(), media: v.unknown() });

/** What has no address of its own, such as a video, is reached through the post at `address`. */
export function attachmentsIn(embed: unknown, address: string): Reply["attachments"] {
  if (embed === undefined) return [];
  const pictures = v.safeParse(Pictures, embed);
  if (pictures.success)
    return pictures.output.images.map((one) => ({ address: one.fullsize, description: one.alt }));
  if (v.is(Card, embed))
    return [{ address: embed.external.uri, description: embed.external.title }];
  if (v.is(Quote, embed)) return [{ address: blueskyAddressOf(embed.record.uri) }];
  if (v.is(QuoteWithMedia, embed))
    return [embed.media, embed.record].flatMap((part) => attachmentsIn(part, address));
  return [{ address, description: v.is(v.object({ alt: v.string() }), embed) ? embed.alt : "" }];
}
