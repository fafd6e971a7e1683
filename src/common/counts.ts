/** Marks the thousands of a numeral: 1234.5678 as 1,234.5678. Not Intl, whose first use costs a tenth of the start-up. */
export function groupDigits(numeral: string, mark = ","): string {
  return numeral.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, mark));
}

/** The reverse. Any other text is given back as it is. */
export function ungrouped(text: string): string {
  return /^\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?\s*$/.test(text) ? text.replace(/[,\s]/g, "") : text;
}

export function formatCount(count: number): string {
  return groupDigits(String(count));
}

/** "1 row", "2,000 rows". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`;
}
