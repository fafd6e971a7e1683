import { foldCharacter, foldText, UNSPACED } from "../../common/fold-text";
import { readableText, STRAY_BASE } from "../../common/stray-bytes";
import type { Engine } from "../engines/engine";
import type { Heap, Pointer } from "../engines/heap";
import type { SqlFunction } from "../statements/functions";
import { decodeText } from "../text";

const UNKNOWN = -1;
const DROPPED = 0;
const FOLDED = new Int32Array(0x10000).fill(UNKNOWN);
const ASCII_FOLDED = Uint8Array.from({ length: 256 }, (_, byte) =>
  byte >= 65 && byte <= 90 ? byte + 32 : byte,
);
const MOST_TERMS_KEPT = 32;
/** The bit that tells `a` from `A`. */
const LOWER_CASE = 0x20;
const EACH_BYTE = 0x01010101;

function foldCode(code: number): number {
  const known = FOLDED[code] ?? UNKNOWN;
  if (known !== UNKNOWN) return known;
  const character = code > 0x10ffff ? "\ufffd" : readableText(String.fromCodePoint(code));
  return (FOLDED[code] = foldCharacter(character).codePointAt(0) ?? DROPPED);
}

let folded = new Int32Array(1024);

/** Puts some UTF-8 into `folded` as code points, and returns how many. Like LIKE, it stops at a zero. */
function fold(bytes: Uint8Array, start: number, end: number): number {
  if (folded.length < end - start) folded = new Int32Array(end - start);
  let count = 0;
  for (let at = start; at < end && bytes[at] !== 0;) {
    const lead = bytes[at++]!;
    let code = lead;
    if (lead >= 0x80) {
      const following = lead < 0xc2 ? 0 : lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
      let read = 0;
      code &= 0x3f >> following;
      for (; read < following && at + read < end && bytes[at + read]! >> 6 === 2; read++)
        code = (code << 6) | (bytes[at + read]! & 0x3f);
      if (following > 0 && read === following) at += read;
      else code = STRAY_BASE + lead;
    }
    if ((folded[count] = foldCode(code)) !== DROPPED) count++;
  }
  return count;
}

const NOT_A_WORD = new RegExp(`(?:[^\\p{L}\\p{N}\\p{Co}]|${UNSPACED.source})+`, "gu");
const wordsOf = (text: string): string => ` ${foldText(readableText(text))} `.replace(NOT_A_WORD, " ");

/** Whether four bytes are ASCII, with no zero, and with nothing that may be the letter that `letters` has four times. */
function holdsNone(word: number, letters: number): boolean {
  const differences = (word | (LOWER_CASE * EACH_BYTE)) ^ letters;
  // Taking 1 from a byte that is 0 sets its top bit.
  return ((word | (word - EACH_BYTE) | (differences - EACH_BYTE)) & (0x80 * EACH_BYTE)) === 0;
}

class Term {
  /** Shorter text cannot hold it. */
  readonly leastBytes: number;
  private readonly codes: Int32Array;
  private readonly words: string;
  private readonly firstWord: Term | undefined;

  constructor(
    private readonly bytes: Uint8Array,
    byWords = false,
  ) {
    const length = fold(bytes, 0, bytes.length);
    this.codes = folded.slice(0, length);
    this.leastBytes = byWords ? 1 : length;
    this.words = byWords ? wordsOf(decodeText(bytes)) : "";
    const first = this.words.split(" ")[1];
    this.firstWord = first ? new Term(new TextEncoder().encode(first)) : undefined;
  }

  is(bytes: Uint8Array, start: number, end: number): boolean {
    const own = this.bytes;
    if (own.length !== end - start) return false;
    for (let i = 0; i < own.length; i++) if (own[i] !== bytes[start + i]) return false;
    return true;
  }

  isIn({ bytes, words }: Heap, start: number, end: number): boolean {
    const { codes } = this;
    const first = codes[0] ?? 0;
    const firsts = Math.imul((first | LOWER_CASE) & 255, EACH_BYTE);
    for (let at = start; at < end; at++) {
      while (at + 4 < end && holdsNone(words.getInt32(at, true), firsts)) at += 4;
      const byte = bytes[at]!;
      if (byte >= 0x80) return this.isInFolded(fold(bytes, start, end));
      if (byte === 0) break;
      if (ASCII_FOLDED[byte] !== first || at + codes.length > end) continue;
      let same = 1;
      while (
        same < codes.length &&
        bytes[at + same]! < 0x80 &&
        ASCII_FOLDED[bytes[at + same]!] === codes[same]
      )
        same++;
      if (same === codes.length) return true;
    }
    return false;
  }

  /** Where both are ASCII, any index has found it already. */
  isAmongWords(heap: Heap, start: number, end: number): boolean {
    if (!this.firstWord?.isIn(heap, start, end)) return false;
    const text = heap.bytes.subarray(start, end);
    const isBeyondAscii = [text, this.bytes].some((some) => some.some((byte) => byte >= 0x80));
    return isBeyondAscii && wordsOf(decodeText(text)).includes(this.words);
  }

  private isInFolded(count: number): boolean {
    const { codes } = this;
    for (let at = 0; at + codes.length <= count; at++) {
      let same = 0;
      while (same < codes.length && folded[at + same] === codes[same]) same++;
      if (same === codes.length) return codes.length > 0;
    }
    return false;
  }
}

/** Reads SQLite's memory in place and takes a whole row at a call, which is quicker than a LIKE for each column. */
function finder(name: string, byWords: boolean): SqlFunction {
  const inPlace = ({ api, heap }: Engine) => {
    let terms: Term[] = [];
    const termAt = (start: number, end: number): Term => {
      for (const term of terms) if (term.is(heap.bytes, start, end)) return term;
      terms = [new Term(heap.bytes.slice(start, end), byWords), ...terms.slice(0, MOST_TERMS_KEPT)];
      return terms[0]!;
    };
    return (count: number, list: Pointer): boolean => {
      let term: Term | undefined;
      for (let i = 0; i < count; i++) {
        const value = heap.pointerAt(list + 4 * i);
        // In this order, since asking for the length is what turns UTF-16 into UTF-8.
        const length = api.value_bytes(value);
        if (term && length < term.leastBytes) continue;
        const start = api.value_blob(value) >>> 0;
        const end = start + length;
        if (!term) term = termAt(start, end);
        else if (byWords ? term.isAmongWords(heap, start, end) : term.isIn(heap, start, end)) return true;
      }
      return false;
    };
  };
  return { name, inPlace };
}

/** Each takes a term and then any number of values, and ignores case and accents. */
export const TEXT_SEARCH = [finder("contains_text", false), finder("contains_accented_words", true)];
