import * as v from "valibot";
import { blueskyAddressOf, blueskyProfileOf } from "../../comments/source.ts";
import { listOf } from "./api-server.ts";
import type { Piece, Reply } from "./network.ts";

const text = v.optional(v.string(), "");

const Mention = v.pipe(
  v.object({ did: v.string() }),
  v.transform(({ did }) => ({ uri: blueskyProfileOf(did) })),
);
/** Bluesky's name for a range of a post's text that is marked up, here as a link or a mention. */
const Facet = v.object({
  index: v.object({ byteStart: v.number(), byteEnd: v.number() }),
  features: listOf(v.union([v.object({ uri: v.string() }), Mention])),
});

const PostReference = v.object({ uri: v.string() });

export const PostRecord = v.object({
  text,
  facets: v.optional(listOf(Facet), []),
  reply: v.fallback(
    v.optional(v.object({ root: PostReference, parent: PostReference })),
    undefined,
  ),
});

/** Splits a Bluesky post into text and links. Links are ranges of UTF-8 bytes, and invalid ones are ignored. */
export function piecesIn({ text, facets }: v.InferOutput<typeof PostRecord>): Piece[] {
  const bytes = Buffer.from(text);
  // In UTF-8, every byte of a character but its first has the form 10xxxxxx.
  const isInsideCharacter = (at: number): boolean => (bytes[at] ?? 0) >> 6 === 0b10;
  const inOrder = facets.toSorted((a, b) => a.index.byteStart - b.index.byteStart);
  const pieces: Piece[] = [];
  let offset = 0;
  for (const { index, features } of inOrder) {
    const { byteStart: start, byteEnd: end } = index;
    const address = features[0]?.uri;
    const isValid = offset <= start && start < end && ![start, end].some(isInsideCharacter);
    if (!address || !isValid) continue;
    pieces.push(bytes.toString("utf8", offset, start));
    pieces.push({ text: bytes.toString("utf8", start, end), address });
    offset = end;
  }
  return [...pieces, bytes.toString("utf8", offset)];
}

const PictureList = listOf(v.object({ fullsize: v.string(), alt: text }));
/** Up to four pictures are `images`. A gallery, which can have more, calls them `items`. */
const Pictures = v.union([v.object({ images: PictureList }), v.object({ items: PictureList })]);
const Card = v.object({ external: v.object({ uri: v.string(), title: text }) });
const PostUri = v.pipe(v.string(), v.includes(".feed.post/"));
const Quote = v.object({ record: v.object({ uri: PostUri }) });
const QuoteWithMedia = v.object({ record: v.unknown(), media: v.unknown() });
const WithAltText = v.object({ alt: v.string() });

/** Lists what a post embeds. An embed with no URL of its own, such as a video, gets `postUrl` instead. */
export function attachmentsIn(embed: unknown, postUrl: string): Reply["attachments"] {
  if (embed === undefined) return [];
  const pictures = v.safeParse(Pictures, embed);
  const list =
    pictures.success &&
    ("images" in pictures.output ? pictures.output.images : pictures.output.items);
  if (list && list.length > 0)
    return list.map((one) => ({ address: one.fullsize, description: one.alt }));
  if (v.is(Card, embed))
    return [{ address: embed.external.uri, description: embed.external.title }];
  if (v.is(Quote, embed)) return [{ address: blueskyAddressOf(embed.record.uri) }];
  if (v.is(QuoteWithMedia, embed))
    return [embed.media, embed.record].flatMap((part) => attachmentsIn(part, postUrl));
  return [{ address: postUrl, description: v.is(WithAltText, embed) ? embed.alt : "" }];
}
