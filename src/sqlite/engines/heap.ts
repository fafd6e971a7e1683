import { SqliteError } from "../errors";
import { decodeText, encodeText } from "../text";

export type Pointer = number;

const SQLITE_NOMEM = 7;

/** An engine's linear memory. */
export class Heap {
  private view = new Uint8Array();
  private wordView = new DataView(this.view.buffer);

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly malloc: (bytes: number) => Pointer,
    readonly free: (pointer: Pointer) => void,
  ) {}

  /** Do not keep it across a call into SQLite: growing the memory empties every view of it. */
  get bytes(): Uint8Array {
    if (this.view.length === 0) this.look();
    return this.view;
  }

  /** The same memory, with the same warning. */
  get words(): DataView {
    if (this.view.length === 0) this.look();
    return this.wordView;
  }

  private look(): void {
    this.view = new Uint8Array(this.memory.buffer);
    this.wordView = new DataView(this.memory.buffer);
  }

  allocate(bytes: number): Pointer {
    const pointer = this.malloc(bytes) >>> 0;
    if (!pointer) throw new SqliteError("out of memory", SQLITE_NOMEM);
    return pointer;
  }

  /** Copies the data in, with a zero after it, for the duration of `use`. */
  lend<T>(data: string | Uint8Array, use: (pointer: Pointer, length: number) => T): T {
    const bytes = typeof data === "string" ? encodeText(data) : data;
    const pointer = this.allocate(bytes.length + 1);
    try {
      this.bytes.set(bytes, pointer);
      this.bytes[pointer + bytes.length] = 0;
      return use(pointer, bytes.length);
    } finally {
      this.free(pointer);
    }
  }

  pointerAt(address: Pointer): Pointer {
    const { bytes } = this;
    return (
      (bytes[address]! |
        (bytes[address + 1]! << 8) |
        (bytes[address + 2]! << 16) |
        (bytes[address + 3]! << 24)) >>>
      0
    );
  }

  /** Without a length, reads up to the first zero. */
  text(pointer: Pointer, length = this.bytes.indexOf(0, pointer) - pointer): string {
    return decodeText(this.bytes.subarray(pointer, pointer + length));
  }
}
