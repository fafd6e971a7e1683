const NOT_ASCII = /[^ -~]/;
const FULL_WIDTH_OFFSET = 0xfee0;

/** A cell without its padding, and with the plain forms of its spaces, dashes, apostrophes and digits. */
export function tidy(cell: string): string {
  const text = cell.trim();
  if (!NOT_ASCII.test(text)) return text;
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/[\u200e\u200f]/g, "")
    .replace(/\p{Zs}/gu, " ")
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/[’ʼ]/g, "'");
}
