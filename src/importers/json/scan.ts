import { checkLimit } from "../limits";

const [QUOTE, BACKSLASH] = [0x22, 0x5c];
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
const BARE_WORD = /[^\s,:[\]{}"]*/y;

/** The text ends before the value does. */
export const UNFINISHED = -1;

export function skipSpace(text: string, start: number): number {
  let at = start;
  // Control characters count as space: JSON sequences put one between their records.
  while (at < text.length && text.charCodeAt(at) <= 0x20) at++;
  return at;
}

/** Where the value that begins at `start` ends. It matches brackets and quotes, and checks nothing else. */
export function endOfValue(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === QUOTE) return endOfString(text, start);
  if (first !== OPEN_LIST && first !== OPEN_OBJECT) {
    BARE_WORD.lastIndex = start;
    BARE_WORD.test(text);
    return BARE_WORD.lastIndex < text.length ? BARE_WORD.lastIndex : UNFINISHED;
  }
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      const end = endOfString(text, at);
      if (end === UNFINISHED) break;
      at = end - 1;
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      checkLimit("nesting", ++depth);
    } else if ((code === CLOSE_LIST || code === CLOSE_OBJECT) && --depth === 0) {
      return at + 1;
    }
  }
  return UNFINISHED;
}

function endOfString(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at + 1;
  }
  return UNFINISHED;
}
