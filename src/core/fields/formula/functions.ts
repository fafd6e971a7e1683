import { own } from "../../config/lookup";

export interface FormulaFunction {
  /** Its arguments, as the editor shows them. */
  takes: string;
  help: string;
  /** `any` means that it returns one of its arguments, as `coalesce` and `iif` do. */
  gives?: "number" | "any";
}

const number = (takes: string, help: string): FormulaFunction => ({ takes, help, gives: "number" });

/** The functions that the editor offers. Any other of SQLite's works too. */
export const FUNCTIONS: Record<string, FormulaFunction> = {
  abs: number("number", "Without its sign"),
  round: number("number, decimals", "To the nearest"),
  floor: number("number", "Rounded down"),
  ceil: number("number", "Rounded up"),
  sqrt: number("number", "The square root"),
  pow: number("number, power", "Raised to a power"),
  ln: number("number", "The natural logarithm"),
  log10: number("number", "The logarithm to base 10"),
  exp: number("number", "e to this power"),
  min: { takes: "a, b, …", help: "The least of these", gives: "any" },
  max: { takes: "a, b, …", help: "The greatest of these", gives: "any" },
  iif: { takes: "test, then, otherwise", help: "One value or another", gives: "any" },
  coalesce: { takes: "a, b, …", help: "The first that is not null", gives: "any" },
  ifnull: { takes: "value, otherwise", help: "Another value in place of null", gives: "any" },
  nullif: { takes: "value, unwanted", help: "Null in place of one value", gives: "any" },
  length: number("text", "How many characters it has"),
  instr: number("text, part", "Where a part starts, or 0"),
  substr: { takes: "text, start, length", help: "A part of it, counting from 1" },
  replace: { takes: "text, old, new", help: "With one part for another" },
  trim: { takes: "text", help: "Without spaces at its ends" },
  upper: { takes: "text", help: "In capitals" },
  lower: { takes: "text", help: "In small letters" },
  concat: { takes: "a, b, …", help: "Joined, passing over null" },
  format: { takes: "pattern, value, …", help: "Written as a pattern such as '%05d' says" },
  date: { takes: "time, change", help: "A day, after a change such as '+1 month'" },
  julianday: number("time", "In days, to subtract from another"),
  unixepoch: number("time", "In seconds, to subtract from another"),
  strftime: { takes: "pattern, time", help: "Written as a pattern such as '%H:%M' says" },
  json_array_length: number("list", "How many items it has"),
};

/** By function, the first of its arguments that SQLite reads as a number, where it takes text as 0. The rest follow. */
const FIRST_NUMBER: Record<string, number> = {
  abs: 0,
  round: 0,
  char: 0,
  zeroblob: 0,
  randomblob: 0,
  substr: 1,
  substring: 1,
};

/** Whether an argument must be a number. SQLite's mathematical functions give NULL for text by themselves. */
export function takesNumberAt(name: string, index: number, count: number): boolean {
  if (name === "iif" || name === "if") return index % 2 === 0 && index < count - 1;
  const isNamedSo = index === 0 && own(FUNCTIONS, name)?.takes.startsWith("number") === true;
  return isNamedSo || index >= (own(FIRST_NUMBER, name) ?? Infinity);
}

/** For each value that a pattern of printf() takes, whether it is read as a number. A `*` takes one too. */
export function numbersInPattern(pattern: string): boolean[] {
  return [...pattern.matchAll(/%([-+ #!,0]*[\d*]*(?:\.[\d*]*)?)l*(.)/gs)].flatMap(([, size, letter]) => [
    ...[...size!.matchAll(/\*/g)].map(() => true),
    ...(/[%n]/.test(letter!) ? [] : [/[diufeEgGxXopr]/.test(letter!)]),
  ]);
}
