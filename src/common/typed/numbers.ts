import { tidy } from "./tidy";

/** The decimal mark. The other one may group thousands. */
export type Mark = "point" | "comma";

/** A number as a person typed it. */
export interface TypedNumber {
  /** It as a plain numeral under each mark, where it is one: `12.500` is both `12.500` and `12500`. */
  point?: string;
  comma?: string;
  /** The unit on either side, with its space. */
  prefix: string;
  suffix: string;
  /** What stands between its digits. */
  separators: string;
  /** A sign other than a minus in front. */
  oddSign?: "plus" | "brackets" | "trailing";
  /** As in `007`. */
  isPadded: boolean;
}

const LONGEST = 120;
const PARTS = /^(\D*?)(\d(?:[\d.,' ]*\d)?|(?<!\p{L})\.\d+)([eE][+-]?\d+)?(\D*)$/u;
const DIGITS: Record<Mark, RegExp> = {
  // The third form is India's, 12,34,567.
  point: /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?$/,
  comma: /^(\d+|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?$/,
};

// Not every ISO 4217 code: TOP 10 and CUP 2020 are not money.
const CURRENCY_CODES =
  "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RUB|UAH|TRY|INR|PKR|BDT|BRL|MXN|" +
  "ARS|CLP|COP|ZAR|NGN|KES|GHS|EGP|KRW|SGD|HKD|TWD|THB|IDR|MYR|VND|AED|SAR|ILS";
const CURRENCY = new RegExp(
  `^(?:[A-Z]{0,3}\\p{Sc}|${CURRENCY_CODES}|(?:[Kk]r|S?Fr|Rs|Rp|руб)\\.?|zł|Kč|Ft|lei|元|円|원)$`,
  "u",
);
/** Most need a space before them, since `5m` is as often five million, and `4g` a name. */
const MEASURE =
  /^(?: ?(?:%|‰|°[CF]?|kg|km|cm|mm)| (?:m?g|lbs?|m|mi|ft|m?s|min|h|m?[lL]|[kMG]?(?:Hz|Wh?|B)|V))$/;

export function isCurrency(unit: string): boolean {
  return CURRENCY.test(unit.trim());
}

export function parseNumber(cell: string): TypedNumber | undefined {
  const parts = cell.length <= LONGEST && PARTS.exec(tidy(cell));
  if (!parts) return undefined;
  const [, before = "", digits = "", exponent = "", after = ""] = parts;
  const around = before || after ? readAround(before, after) : BARE;
  // USD-100 is a code, though CHF-100.00 is money.
  if (!around || (/[A-Z]-$/.test(before) && /^\d+$/.test(digits))) return undefined;
  const numeral = (mark: Mark): string | undefined => {
    const [, whole, , fraction] = DIGITS[mark].exec(digits) ?? [];
    if (whole === undefined) return undefined;
    const plain = whole.replace(/\D|^0+/g, "") || "0";
    const sign = around.isNegative && (plain !== "0" || fraction) ? "-" : "";
    return sign + plain + (fraction ? `.${fraction}` : "") + exponent;
  };
  const [point, comma] = [numeral("point"), numeral("comma")];
  if (!point && !comma) return undefined;
  const { prefix, suffix, oddSign } = around;
  const separators = digits.replace(/\d+/g, "");
  return { point, comma, prefix, suffix, oddSign, separators, isPadded: /^0\d/.test(digits) };
}

type Around = Pick<TypedNumber, "prefix" | "suffix" | "oddSign"> & { isNegative: boolean };
const BARE: Around = { prefix: "", suffix: "", oddSign: undefined, isNegative: false };

/** The sign and the unit, which come in either order: `-$5`, `$-5`, `($5)`, `$(5)`, `5- €`. */
function readAround(before: string, after: string): Around | undefined {
  // "12,-" is a price with no cents.
  const rest = after.replace(/^[.,]-+/, "");
  const signs = `${before}0${rest}`.replace(/[^-+()0]/g, "");
  if (!["0", "-0", "+0", "(0)", "0-"].includes(signs)) return undefined;
  const unsigned = (text: string): string => text.replace(/[-+()]/g, "").replace(/ +/g, " ");
  const [prefix, suffix] = [unsigned(before).trimStart(), unsigned(rest).trimEnd()];
  if (prefix && !isCurrency(prefix) && !(prefix === "%" && !suffix)) return undefined;
  if (suffix && !isCurrency(suffix) && (prefix || !MEASURE.test(suffix))) return undefined;
  const oddSign = ({ "+0": "plus", "(0)": "brackets", "0-": "trailing" } as const)[signs];
  return { prefix, suffix, oddSign, isNegative: signs !== "0" && signs !== "+0" };
}

/** How many digits follow the point of a plain numeral. */
export function decimalsOf(numeral: string): number {
  const point = numeral.indexOf(".");
  return point < 0 ? 0 : numeral.length - point - 1;
}
