import { foldCharacter, foldText, UNSPACED } from "../../common/fold-text";
import { readableText } from "../../common/stray-bytes";
import type { Highlight } from "../../core/pages/table-page";

const WORD_LETTER = `(?!${UNSPACED.source})[\\p{L}\\p{N}]`;

/** A folded character with any accents. Latin letters that have them lie in two ranges. */
function anyForm(character: string): string {
  let forms = character.replace(/[\\\]^-]/, "\\$&");
  if (/[a-z]/.test(character)) {
    for (let code = 0xc0; code < 0x1f00; code = code === 0x24f ? 0x1e00 : code + 1)
      if (foldCharacter(String.fromCharCode(code)) === character) forms += String.fromCharCode(code);
  }
  return `[${forms}][\\u0300-\\u036f]*`;
}

/** A pattern with one group, which `marked` splits on. */
export function highlightPattern({ terms, wholeWords }: Highlight): RegExp | undefined {
  const longestFirst = terms
    .map((term) => foldText(readableText(term)))
    .filter((term) => term.trim())
    .sort((a, b) => b.length - a.length);
  if (longestFirst.length === 0) return undefined;
  const forms = new Map(
    [...new Set(longestFirst.join(""))].map((character) => [character, anyForm(character)]),
  );
  const patterns = longestFirst.map((term) => {
    const letters = Array.from(term, (character) => forms.get(character)).join("");
    return wholeWords && !UNSPACED.test(term) ? `(?<!${WORD_LETTER})${letters}(?!${WORD_LETTER})` : letters;
  });
  return new RegExp(`(${patterns.join("|")})`, "giu");
}
