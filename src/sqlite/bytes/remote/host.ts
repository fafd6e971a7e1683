import type { Piece, Span } from "./pieces";

/** Where a remote database's bytes come from. */
export interface Host {
  /** The requests to make now for some spans. Each may be for more than was asked, and some may be left for later. */
  requestsFor(spans: Span[]): Span[];
  /** By how much a request may pass a budget, because it cannot be any smaller. */
  readonly leewayBytes: number;
  /** The whole part that a request may bring, from a host that is not known to serve ranges. */
  wholePartFor?(request: Span): Span | undefined;
  /** The result covers the span, and may run past either end. */
  get(request: Span, signal?: AbortSignal): Promise<Piece>;
  getBlocking(request: Span): Piece;
  /** Throws if what has been read may come from another version of the file. */
  verify(): Promise<void>;
}

export const rangeHeader = ({ start, end }: Span): Record<string, string> => ({
  range: `bytes=${start}-${end - 1}`,
});
