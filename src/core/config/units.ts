import { groupDigits } from "../../common/counts";

// prettier-ignore
const PREFIXES: [symbol: string, power: number][] = [
  ["E", 18], ["P", 15], ["T", 12], ["G", 9], ["M", 6], ["k", 3], ["", 0],
  ["m", -3], ["µ", -6], ["n", -9], ["p", -12], ["f", -15],
];
// prettier-ignore
const PREFIX_NAMES: [name: string, symbol: string, power: number][] = [
  ["giga", "G", 9], ["mega", "M", 6], ["kilo", "k", 3], ["hecto", "h", 2], ["centi", "c", -2],
  ["milli", "m", -3], ["micro", "µ", -6], ["micro", "u", -6], ["nano", "n", -9],
];
// prettier-ignore
const SYMBOL_OF_UNIT = new Map(Object.entries({
  metre: "m", meter: "m", gram: "g", second: "s", hertz: "Hz", watt: "W", watt_hour: "Wh", joule: "J",
  volt: "V", ampere: "A", newton: "N", pascal: "Pa", ohm: "Ω", farad: "F", litre: "L", liter: "L",
  byte: "B", bit: "bit", mole: "mol", electronvolt: "eV",
}));
const SYMBOLS = new Set(SYMBOL_OF_UNIT.values());

/** A symbol and, if it takes SI prefixes, the power of ten that the stored values carry. */
interface Scale {
  symbol: string;
  power?: number;
}

export interface CellFormat {
  /** A spreadsheet's number format, such as `[h]:mm`. */
  code: string;
  /** How many of the unit make the spreadsheet's 1, which is a day or 100%. */
  per?: number;
}

export interface Unit extends Scale {
  show: (value: number) => string;
  /** Whether a figure must reach `show` unrounded, since 0.33 hours are not 20 minutes. */
  roundsItself?: boolean;
  /** For durations: a pattern such as `h:mm`. */
  duration?: string;
  /** How a workbook shows it. */
  cellFormat?: CellFormat;
  /** Turns "10 MHz" into a number in this unit, and gives any other text back. An imported file's filters need none. */
  read?: (text: string) => string;
}

/** @param customUnits Definitions as Datasette's `custom_units` has them: `decibel = [] = dB`. */
export function parseUnit(name: string, customUnits: readonly string[] = []): Unit {
  const scale = scaleOf(name, customUnits);
  return { ...scale, show: (value) => formatQuantity(value, scale), read: (text) => inScale(text, scale) };
}

function scaleOf(name: string, customUnits: readonly string[] = []): Scale {
  for (const definition of customUnits) {
    const [custom, , symbol] = definition.split("=").map((part) => part.trim());
    if (name === custom || name === symbol) return { symbol: symbol ?? name };
  }
  const spelled = PREFIX_NAMES.flatMap(([word, symbol, power]): [string, number][] => [
    [word, power],
    [symbol, power],
  ]);
  for (const [prefix, power] of [["", 0] as const, ...spelled, ...PREFIXES]) {
    if (!name.startsWith(prefix)) continue;
    const base = name.slice(prefix.length);
    const symbol = SYMBOLS.has(base) ? base : SYMBOL_OF_UNIT.get(base.replace(/s$/, ""));
    // A foot is no femto-anything, and a minute no milli-anything: only listed symbols match.
    if (symbol) return { symbol, power };
  }
  return { symbol: name };
}

function formatQuantity(value: number, { symbol, power }: Scale): string {
  if (power === undefined || !Number.isFinite(value)) return `${groupDigits(String(value))} ${symbol}`;
  const inBaseUnit = Number((value * 10 ** power).toPrecision(15));
  const fitting = PREFIXES.find(([, step]) => Math.abs(inBaseUnit) >= Number(`1e${step}`));
  const [prefix, step] = fitting ?? ["", 0];
  return `${Number((inBaseUnit / 10 ** step).toPrecision(15))} ${prefix}${symbol}`;
}

function inScale(text: string, unit: Scale): string {
  const [, amount, name] = /^(-?[\d.]+)\s*([^\d\s.]+)$/.exec(text) ?? [];
  const given = name === undefined ? undefined : scaleOf(name);
  if (given?.symbol !== unit.symbol) return text;
  return String(Number((Number(amount) * 10 ** ((given.power ?? 0) - (unit.power ?? 0))).toPrecision(15)));
}
