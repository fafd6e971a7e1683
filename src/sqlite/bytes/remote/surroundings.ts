import type { Piece } from "./pieces";

/** Told of the network's work, which is progress and no part of a query's time. */
export interface Traffic {
  received(bytes: number): void;
  awaiting<T>(work: Promise<T>): Promise<T>;
  blocking<T>(work: () => T): T;
}

/** What is kept of one version of a remote database, from this visit and earlier ones. It may lose anything. */
export interface Shelf {
  /** Whole blocks, from this one on. */
  piece(block: number): Piece | undefined;
  keepPieces(pieces: Piece[]): void;
  hasFile(name: string): boolean;
  file(name: string): Promise<Uint8Array | undefined>;
  keepFile(name: string, bytes: Uint8Array): void;
}
