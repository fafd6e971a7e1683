const PART_BYTES = 4 * 1024 ** 2;

/** Hands its bytes to the browser as they come, which may keep them on disk. */
export class BlobWriter {
  size = 0;
  private readonly parts: Blob[] = [];
  private pending: Uint8Array<ArrayBuffer>[] = [];
  private sizeOfParts = 0;

  write(bytes: Uint8Array<ArrayBuffer>): void {
    this.pending.push(bytes);
    this.size += bytes.length;
    if (this.size - this.sizeOfParts < PART_BYTES) return;
    this.parts.push(new Blob(this.pending));
    this.pending = [];
    this.sizeOfParts = this.size;
  }

  finish(): Blob {
    return new Blob([...this.parts, ...this.pending]);
  }
}
