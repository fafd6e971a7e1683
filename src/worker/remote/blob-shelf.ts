import { BLOCK_BYTES, blocksIn, type Piece, type Span } from "../../sqlite/bytes/remote/pieces";
import type { Shelf } from "../../sqlite/bytes/remote/surroundings";
import type { Fetched } from "../../storage/fetched";

/** Each read is a trip to the browser's own process. */
const READ_BYTES = 256 * 1024;

type Item = Pick<Fetched, "blob" | "content">;

/** Keeps what is fetched in Blobs, which the browser holds outside the tab and a worker can read without awaiting. */
export class BlobShelf implements Shelf {
  private readonly files = new Map<string, Blob>();
  private readonly spans = new Map<number, Span & { blob: Blob; at: number }>();

  /** @param store Returns whether there was room. */
  constructor(
    earlier: Item[],
    private readonly store: (item: Item) => boolean,
  ) {
    for (const item of earlier) this.list(item);
  }

  piece(block: number): Piece | undefined {
    const span = this.spans.get(block);
    if (!span) return undefined;
    const start = block * BLOCK_BYTES;
    const [from, length] = [span.at + start - span.start, Math.min(span.end - start, READ_BYTES)];
    try {
      const bytes = new Uint8Array(
        new FileReaderSync().readAsArrayBuffer(span.blob.slice(from, from + length)),
      );
      if (bytes.length === length) return { start, bytes };
    } catch {
      // The browser has cleared it.
    }
    return void this.spans.delete(block);
  }

  keepPieces(pieces: Piece[]): void {
    if (pieces.length === 0) return;
    const content = pieces.map(({ start, bytes }) => ({ start, end: start + bytes.length }));
    this.keep({ content, blob: new Blob(pieces.map(({ bytes }) => bytes as Uint8Array<ArrayBuffer>)) });
  }

  hasFile(name: string): boolean {
    return this.files.has(name);
  }

  async file(name: string): Promise<Uint8Array | undefined> {
    const buffer = await this.files
      .get(name)
      ?.arrayBuffer()
      .catch(() => undefined);
    return buffer && new Uint8Array(buffer);
  }

  keepFile(name: string, bytes: Uint8Array): void {
    this.keep({ content: name, blob: new Blob([bytes as Uint8Array<ArrayBuffer>]) });
  }

  private keep(item: Item): void {
    if (this.store(item)) this.list(item);
  }

  private list({ blob, content }: Item): void {
    if (typeof content === "string") return void this.files.set(content, blob);
    let at = 0;
    for (const span of content) {
      const place = { ...span, blob, at };
      for (const block of blocksIn(span)) this.spans.set(block, place);
      at += span.end - span.start;
    }
  }
}
