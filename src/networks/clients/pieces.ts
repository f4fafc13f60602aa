/** Plain text, or a link. None of it is markup. */
export type Piece = string | { text: string; address: string };

export function wordsOf(pieces: Piece[]): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join("");
}

export function addressesIn(pieces: (string | { address: string })[]): string[] {
  return pieces.flatMap((piece) => (typeof piece === "string" ? [] : piece.address));
}
