import { BlobSource } from "../../sqlite/bytes/blob-source";
import { patched } from "../../sqlite/writing/patch";
import { PatchedFile } from "../../sqlite/writing/patched-file";
import { SegmentedFile } from "../../sqlite/writing/segmented-file";
import type { Draft, Writer } from "../workshop";

/** A file that starts empty. */
class NewFile implements Draft {
  size = 0;
  private readonly file = new SegmentedFile(true);

  constructor(private readonly keep: (blob: Blob) => string) {}

  read(offset: number, length: number): Uint8Array {
    const end = Math.min(offset + length, this.size);
    return end > offset ? this.file.read(offset, end) : new Uint8Array();
  }

  write(offset: number, bytes: Uint8Array): boolean {
    this.file.write(bytes, offset);
    this.size = Math.max(this.size, offset + bytes.length);
    return true;
  }

  truncate(size: number): boolean {
    if (size > this.size) this.write(size - 1, new Uint8Array(1));
    this.size = size;
    return true;
  }

  finish(): string {
    return this.keep(new Blob(this.file.parts(this.size)));
  }
}

/** Keeps each file as a Blob, which the browser holds outside the tab. It works only in a worker. */
export class BlobWriter implements Writer {
  private readonly blobs: Blob[] = [];
  private readonly reader = new FileReaderSync();

  keep(blob: Blob): string {
    return String(this.blobs.push(blob) - 1);
  }

  sizeOf(path: string): number {
    return this.blobAt(path).size;
  }

  read(path: string, offset: number, length: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.reader.readAsArrayBuffer(this.blobAt(path).slice(offset, offset + length)));
  }

  source(path: string): BlobSource {
    return new BlobSource(this.blobAt(path), () => false);
  }

  blob(path: string): Promise<Blob> {
    return Promise.resolve(this.blobAt(path));
  }

  save(content: string | Uint8Array): string {
    return this.keep(new Blob([content as BlobPart]));
  }

  slice(path: string, offset: number, length: number): string {
    return this.keep(this.blobAt(path).slice(offset, offset + length));
  }

  draft(database?: string): Draft {
    if (database === undefined) return new NewFile((blob) => this.keep(blob));
    const file = new PatchedFile(this.source(database));
    const finish = (): string => {
      const patch = file.toPatch();
      return patch ? this.keep(patched(this.blobAt(database), patch)) : database;
    };
    return Object.assign(file, { finish });
  }

  private blobAt(path: string): Blob {
    return this.blobs[Number(path)]!;
  }
}
