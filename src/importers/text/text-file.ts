import { chunksOf } from "./chunks";

// Small pieces die young, which is what the garbage collector is quick at.
const PIECE_BYTES = 64 * 1024;

export type OnProgress = (fraction: number) => void;

export class InvalidBytes extends Error {}

/** A file as text, which can be read any number of times and is never held whole. */
export class TextFile {
  /** @param fatal Whether bytes that the encoding lacks throw `InvalidBytes`, rather than become U+FFFD. */
  constructor(
    private readonly blob: Blob,
    readonly encoding: string,
    private readonly fatal = false,
  ) {}

  /** The text in order, less any byte-order marks at its start. */
  async *pieces(onProgress?: OnProgress): AsyncGenerator<string, void> {
    const { blob, encoding, fatal } = this;
    const decoder = new TextDecoder(encoding, { fatal, ignoreBOM: true });
    const decode = (bytes?: Uint8Array, stream = false): string => {
      try {
        return decoder.decode(bytes, { stream });
      } catch (error) {
        throw new InvalidBytes(encoding, { cause: error });
      }
    };
    let start = 0;
    for await (const bytes of chunksOf(blob)) {
      for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
        const piece = bytes.subarray(at, at + PIECE_BYTES);
        // UTF-8 that ends in ASCII leaves nothing over, and decodes much faster when not streamed.
        const text = decode(piece, encoding !== "utf-8" || piece.at(-1)! >= 0x80);
        yield start + at === 0 ? text.replace(/^\ufeff+/, "") : text;
        onProgress?.((start + at + piece.length) / blob.size);
      }
      start += bytes.length;
    }
    yield decode();
  }

  /** At least `length` characters, or the whole text. */
  async head(length: number): Promise<{ text: string; isWhole: boolean }> {
    let text = "";
    for await (const piece of this.pieces()) {
      if (text.length >= length && piece) return { text, isWhole: false };
      text += piece;
    }
    return { text, isWhole: true };
  }
}
