/** Scripts in which spaces do not mark the words, so that an index of words takes a whole phrase for one. */
export const UNSPACED =
  /[\p{sc=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;

/**
 * A character as FTS5's unicode61 tokenizer has it: in lower case, and a Latin letter without its accents.
 * An accent on its own gives nothing.
 */
export function foldCharacter(character: string): string {
  const bare = character.normalize("NFD").replace(/[\u0300-\u036f]/g, "");
  if (/^[a-z]?$/i.test(bare)) return bare.toLowerCase();
  // By way of the capital, so that σ and ς are one. Turkish's dotless i is a letter of its own.
  const folded = character === "ı" ? character : character.toUpperCase().toLowerCase();
  return [folded, character.toLowerCase()].find((one) => one.length === character.length) ?? character;
}

export function foldText(text: string): string {
  return Array.from(text, foldCharacter).join("");
}
