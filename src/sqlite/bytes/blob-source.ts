import { BlockCache, type ByteSource } from "./byte-source";
import { SourceError } from "../errors";

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const SHAPE = { blockBytes: 64 * 1024, maxReadAheadBytes: 4 * 1024 ** 2, capacityBytes: 32 * 1024 ** 2 };

/** Reads a Blob in place. It works only in a worker, where FileReaderSync exists. */
export function blobSource(blob: Blob): ByteSource {
  const reader = new FileReaderSync();
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(blob.slice(offset, offset + length)));
    } catch {
      throw new SourceError(
        "The file can no longer be read: it was changed, moved or deleted after it was opened. " +
          "Reload the page for the stored copy, or open the file again.",
      );
    }
  };
  return new BlockCache({ size: blob.size, read }, SHAPE);
}
