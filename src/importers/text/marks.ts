import { startsWith } from "../bytes";
import { Refusal } from "../refusal";

const SAMPLE_BYTES = 2048;

/** The encoding that a byte-order mark shows, or that the zero bytes of unmarked UTF-16 do. */
export function markedEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, [0xff, 0xfe, 0, 0]) || startsWith(head, [0, 0, 0xfe, 0xff])) {
    throw new Refusal("The file is in UTF-32, which browsers cannot decode. Save it as UTF-8.");
  }
  if (startsWith(head, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(head, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(head, [0xfe, 0xff])) return "utf-16be";
  const sample = head.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number => sample.filter((byte, i) => !byte && i % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < Math.max(2, sample.length / 20)) return undefined;
  if (odd > even * 10) return "utf-16le";
  return even > odd * 10 ? "utf-16be" : undefined;
}
