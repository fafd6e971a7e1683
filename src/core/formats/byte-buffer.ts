const encoder = new TextEncoder();
const [MINUS, DIGIT_0] = [45, 48];

/** UTF-8 text that is written piece by piece, with no string for the whole. */
export class ByteBuffer {
  bytes = new Uint8Array(2 ** 16);
  /** The same memory. */
  words = new DataView(this.bytes.buffer);
  length = 0;

  /** Makes room for so many more. It may replace `bytes` and `words`. */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
    this.words = new DataView(larger.buffer);
  }

  addText(text: string): void {
    this.reserve(3 * text.length);
    this.length += encoder.encodeInto(text, this.bytes.subarray(this.length)).written;
  }

  /** For short text, this is quicker than the encoder. */
  addAscii(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.length++] = text.charCodeAt(i);
  }

  addByte(byte: number): void {
    this.reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** For a whole number that a double holds exactly. */
  addInteger(value: number): void {
    if (value < 0) this.addByte(MINUS);
    let rest = Math.abs(value);
    if (rest >= 2 ** 31) return this.addAscii(String(rest));
    let digits = 1;
    for (let power = 10; power <= rest; power *= 10) digits++;
    this.reserve(digits);
    for (let at = (this.length += digits) - 1; digits-- > 0; rest = (rest / 10) | 0)
      this.bytes[at--] = DIGIT_0 + (rest % 10);
  }

  /** Empties it. */
  take(): Blob {
    const blob = new Blob([this.bytes.subarray(0, this.length)]);
    this.length = 0;
    return blob;
  }
}
