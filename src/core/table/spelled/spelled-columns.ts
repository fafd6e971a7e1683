import { groupDigits } from "../../../common/counts";
import { durationText, unitOfPattern } from "../../../common/typed/durations";
import { isCurrency } from "../../../common/typed/numbers";
import { spellingsIn, type Spelling } from "../../../common/typed/spelling";
import type { CellFormat, Unit } from "../../config/units";
import { findColumn, type Table } from "../../schema/table-info";
import type { Operator } from "../operators";
import { spelledOperator, type SpelledOperator } from "./spelled-operator";

/** What the spellings of an imported table's columns add to its pages and filters. */
export interface SpelledColumns {
  units: [column: string, unit: Unit][];
  asTyped: (column: string, operator: Operator, value: string) => SpelledOperator;
}

export function spelledColumns(table: Table): SpelledColumns {
  const spellings = spellingsIn(table.sql);
  // A later change to the table may have dropped or renamed it.
  for (const spelling of spellings.values()) spelling.strays &&= findColumn(table, spelling.strays)?.name;
  return {
    units: [...spellings].flatMap(([name, spelling]) => {
      const unit = unitOf(spelling);
      return unit ? [[name, unit]] : [];
    }),
    asTyped(column, operator, value) {
      const spelling = spellings.get(column);
      return spelling ? spelledOperator(operator, value, spelling) : operator;
    },
  };
}

function unitOf(spelling: Spelling): Unit | undefined {
  const { duration, prefix, suffix } = spelling;
  if (duration)
    return {
      symbol: unitOfPattern(duration),
      show: (value) => durationText(value, duration),
      duration,
      roundsItself: true,
      cellFormat: {
        code: duration.replace(/^[hm]+/, "[$&]"),
        per: unitOfPattern(duration) === "hours" ? 24 : 24 * 60,
      },
    };
  const symbol = (prefix || suffix)?.trim();
  return symbol
    ? { symbol, show: (value) => withUnit(value, spelling), cellFormat: cellFormatOf(spelling) }
    : undefined;
}

function cellFormatOf({ prefix = "", suffix = "", decimals: [, most] = [0, 0] }: Spelling): CellFormat {
  const digits = `#,##0${most > 0 ? "." : ""}${"0".repeat(most)}`;
  if (suffix.trim() === "%") return { code: `${digits}%`, per: 100 };
  // In quotes, nothing that a file wrote can be read as part of a format.
  const quoted = (text: string): string => text && `"${text.replace(/["<>&\p{C}]/gu, "")}"`;
  return { code: quoted(prefix) + digits + quoted(suffix) };
}

/** Never rounded, and with a point as in every other column. Where a comma was the mark, a space groups. */
function withUnit(value: number, { prefix = "", suffix = "", mark, decimals }: Spelling): string {
  const shortest = String(Math.abs(value));
  const [whole = "", fraction = ""] = shortest.split(".");
  const [fewest = 0, most = 0] = /^[\d.]+$/.test(shortest) ? (decimals ?? []) : [];
  const hasCents = fraction !== "" && most === 2 && isCurrency(prefix || suffix);
  const places = fraction.padEnd(hasCents ? 2 : fewest, "0");
  const grouped = groupDigits(whole, mark === "comma" ? "\u202f" : ",");
  return `${value < 0 ? "-" : ""}${prefix}${grouped}${places && `.${places}`}${suffix}`;
}
