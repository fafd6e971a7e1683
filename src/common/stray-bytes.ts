// A byte of text that is not valid UTF-8 is carried as the lone surrogate U+DC00 + byte, as Python does
// (PEP 383). No valid text holds one, so the string gives back exactly the bytes that were stored.

export const STRAY_BASE = 0xdc00;
/** With the `u` flag, half of a whole pair does not match. */
export const STRAY_BYTE = /([\udc80-\udcff])/gu;

/** The bytes 80 to 9F. The rest of Windows-1252 is as in Unicode. */
const WINDOWS_1252 = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";

export function hasStrayBytes(text: string): boolean {
  return text.search(STRAY_BYTE) >= 0;
}

/** For showing and exporting: each stray byte as in Windows-1252, which most such text was written in. */
export function readableText(text: string): string {
  return text.replace(STRAY_BYTE, (stray) => {
    const byte = stray.charCodeAt(0) - STRAY_BASE;
    return WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte);
  });
}
