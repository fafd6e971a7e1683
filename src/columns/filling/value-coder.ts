import { TimeLayout } from "../values/times";
import { copyInto, KIND, ValueList } from "../values/value-list";

const SMALL_INTEGERS = 1024;
/** Whether values repeat is judged only on so many. */
const LEAST_JUDGED = 2 ** 15;
/** With fewer repeats than this among that many, there are some million values in all. */
const LEAST_REPEATS = 1 / 64;

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

function mix(hash: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 16), 0x45d9f3b);
  return mixed ^ (mixed >>> 15);
}

/**
 * Numbers values in order of first sight, from their bytes, since making strings would be far slower. Where
 * they hardly repeat it stops looking for repeats, which sorting finds anyway.
 */
export class ValueCoder {
  readonly values = ValueList.start();
  private seen = 0;
  /** By value: its code, or 0. */
  private readonly smallIntegers = new Int32Array(SMALL_INTEGERS);
  /** An open-addressed table of codes, in which 0 is a free slot. Absent once repeats are not looked for. */
  private slots: Int32Array | undefined = new Int32Array(512);
  private hashes = new Int32Array(257);

  get findsRepeats(): boolean {
    return this.slots !== undefined;
  }

  /** For one that a double holds exactly. */
  integer(value: number): number {
    if (value < 0 || value >= SMALL_INTEGERS) return this.number(KIND.INTEGER, value);
    return (this.smallIntegers[value] ||= this.number(KIND.INTEGER, value));
  }

  number(kind: number, value: number): number {
    const { slots, values } = this;
    if (!slots) return values.pushNumber(kind, value);
    this.seen++;
    double[0] = value;
    const hash = mix(Math.imul(words[0]!, 0x01000193) ^ words[1]!);
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot]!;
      // The hash tells 0.0 from -0.0.
      if (values.numbers[code] === value && values.kinds[code] === kind && this.hashes[code] === hash)
        return code;
    }
    return this.remember(values.pushNumber(kind, value), hash);
  }

  text(bytes: Uint8Array, start: number, end: number): number {
    if (end - start >= 10 && bytes[start + 4] === 45) {
      const layout = (this.values.layout ??= TimeLayout.ofBytes(bytes, start, end));
      const packed = layout ? layout.pack(bytes, start, end) : NaN;
      if (!Number.isNaN(packed)) return this.number(KIND.TIME, packed);
    }
    return this.bytes(KIND.TEXT, bytes, start, end);
  }

  bytes(kind: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots, values, hashes } = this;
    if (!slots) return values.pushBytes(kind, bytes, start, end);
    this.seen++;
    let hash = kind;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ bytes[i]!, 0x01000193);
    hash = mix(hash);
    const { spans, pool, kinds } = values;
    const mask = slots.length - 1;
    for (let slot = hash & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = slots[slot]!;
      if (hashes[code] !== hash || kinds[code] !== kind || spans[2 * code + 1] !== end - start) continue;
      let at = spans[2 * code]!;
      let i = start;
      while (i < end && pool[at++] === bytes[i]) i++;
      if (i === end) return code;
    }
    return this.remember(values.pushBytes(kind, bytes, start, end), hash);
  }

  private remember(code: number, hash: number): number {
    this.hashes[code] = hash;
    if (2 * code < this.slots!.length) this.place(code);
    else if (code >= LEAST_JUDGED && this.seen - code < this.seen * LEAST_REPEATS) this.slots = undefined;
    else {
      this.slots = new Int32Array(4 * this.slots!.length);
      this.hashes = copyInto(new Int32Array(this.slots.length / 2 + 1), this.hashes);
      for (let known = 1; known <= code; known++) this.place(known);
    }
    return code;
  }

  private place(code: number): void {
    const slots = this.slots!;
    let slot = this.hashes[code]! & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = code;
  }
}
