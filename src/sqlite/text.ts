import { hasStrayBytes, STRAY_BASE, STRAY_BYTE } from "../common/stray-bytes";

const encoder = new TextEncoder();
// A byte-order mark at the start of a value is part of the value.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
/** Calling the browser's decoder or encoder takes longer than copying so many characters. */
const SHORT = 64;

function shortAsciiText(bytes: Uint8Array): string | undefined {
  if (bytes.length > SHORT) return undefined;
  for (let i = 0; i < bytes.length; i++) if (bytes[i]! > 127) return undefined;
  return String.fromCharCode.apply(null, bytes as unknown as number[]);
}

function shortAsciiBytes(text: string): Uint8Array | undefined {
  if (text.length > SHORT) return undefined;
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 127) return undefined;
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/** SQLite's text as a string. Bytes that are not UTF-8 are kept, and `encodeText` gives them back. */
export function decodeText(bytes: Uint8Array): string {
  const text = shortAsciiText(bytes) ?? decoder.decode(bytes);
  if (!text.includes("\ufffd")) return text;
  let kept = "";
  for (let at = 0; at < bytes.length;) {
    const lead = bytes[at]!;
    const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const character =
      lead < 0x80 ? String.fromCharCode(lead) : decoder.decode(bytes.subarray(at, at + length));
    const isValid = character[0] !== "\ufffd" || bytes.subarray(at, at + 3).join() === "239,191,189";
    kept += isValid ? character : String.fromCharCode(STRAY_BASE + lead);
    at += isValid ? length : 1;
  }
  return kept;
}

export function encodeText(text: string): Uint8Array {
  if (!hasStrayBytes(text)) return shortAsciiBytes(text) ?? encoder.encode(text);
  const pieces = text.split(STRAY_BYTE);
  return Uint8Array.from(
    pieces.flatMap((piece, i) => (i % 2 ? piece.charCodeAt(0) - STRAY_BASE : [...encoder.encode(piece)])),
  );
}
