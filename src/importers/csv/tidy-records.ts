const [QUOTE, NEWLINE, RETURN] = [0x22, 0x0a, 0x0d];

/**
 * The finished rows of text whose every quote is in its place, and undefined for any other. Nearly all of
 * a large file is such text, and this reads it in a third of Papa Parse's time. A test holds the two equal.
 */
export function parseTidyRecords(
  text: string,
  delimiter: number,
): { rows: string[][]; rest: string } | undefined {
  const rows: string[][] = [];
  const end = text.lastIndexOf("\n");
  let row: string[] = [];
  let rowStart = 0;
  for (let at = 0; at <= end; at++) {
    let code = text.charCodeAt(at);
    if (code === QUOTE) {
      let cell = "";
      do {
        const close = text.indexOf('"', at + 1);
        if (close < 0 || close > end) return { rows, rest: text.slice(rowStart) };
        code = text.charCodeAt(close + 1);
        cell += text.slice(at + 1, code === QUOTE ? close + 1 : close);
        at = close + 1;
      } while (code === QUOTE);
      if (code === RETURN && text.charCodeAt(at + 1) === NEWLINE) code = text.charCodeAt(++at);
      if (code !== delimiter && code !== NEWLINE) return undefined;
      row.push(cell);
    } else {
      const start = at;
      while (code !== delimiter && code !== NEWLINE) code = text.charCodeAt(++at);
      row.push(text.slice(start, at));
    }
    if (code !== NEWLINE) continue;
    rows.push(row);
    row = [];
    rowStart = at + 1;
  }
  return { rows, rest: text.slice(rowStart) };
}
