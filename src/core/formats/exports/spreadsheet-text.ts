const STARTS_LIKE_FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

/** Text that a spreadsheet will not run. */
export function neverFormula(text: string): string {
  return STARTS_LIKE_FORMULA.test(text) ? `'${text}` : text;
}

/** A spreadsheet keeps 15 digits of a number, so a longer whole number must go as text. */
export function fitsSpreadsheet(value: bigint | number): boolean {
  return typeof value === "number" ? Number.isFinite(value) : -1e15 < value && value < 1e15;
}
