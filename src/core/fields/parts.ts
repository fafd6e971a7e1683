import { styled, type NumberStyle } from "../../common/number-style";
import { isPeriod, periodLabel, PERIODS, type Period } from "../../common/periods";
import type { SqlValue } from "../../sqlite/values";
import { bandTerm, periodTerm } from "../analysis/terms";
import { attempt } from "../errors";
import { styleFor } from "../facets/columns/number-role";
import { verdictOn } from "../facets/columns/verdict";
import { isNumber } from "../formats/value-text";
import { columnSql, type Column } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";
import { fieldOver, numbersIn, wordsOf } from "./make";

function widthIn(part: string): number | undefined {
  const width = Number(/^by(\d*\.?\d+(?:e[-+]?\d+)?)$/.exec(part)?.[1]);
  return width > 0 && width < Infinity ? width : undefined;
}

/** Whether it names a period or a band, after a colon. */
export const isPart = (part: string): boolean => isPeriod(part) || widthIn(part) !== undefined;

export async function partOf(resolved: TableRequest, source: Column, part: string): Promise<Column> {
  return isPeriod(part)
    ? periodOf(resolved, source, part)
    : bandOf(
        source,
        part,
        widthIn(part)!,
        styleFor(
          resolved,
          source,
          (await attempt(() => verdictOn(resolved, source))).value?.role ?? "quantity",
        ),
      );
}

const endingIn = (source: Column, end: string): string[] => {
  const words = wordsOf(source);
  return [...words.slice(0, -1), `${words.at(-1)} ${end}`];
};

async function periodOf(resolved: TableRequest, source: Column, period: Period): Promise<Column> {
  const definition = PERIODS[period];
  const name = `${source.name}:${period}`;
  const details = { words: endingIn(source, `by ${definition.words}`), source, part: period, period };
  if (definition.cycle) {
    // The column store finds each row's day or hour without asking about every time, and those are few.
    const column = await periodOf(resolved, source, definition.cycle.within);
    const label = (value: SqlValue): string | undefined => periodLabel(period, value);
    return fieldOver({ column, sql: definition.sql(columnSql(column)) }, name, "INTEGER", {
      ...details,
      isNumber: true,
      label,
    });
  }
  const result = fieldOver(await periodTerm(resolved, source, period), name, "TEXT", details);
  result.field!.conversions.push({ from: source, to: "time", result });
  return result;
}

function bandOf(source: Column, part: string, width: number, style: NumberStyle): Column {
  const written = (edge: number): string => styled(String(Number(edge.toPrecision(15))), style);
  const label = (edge: SqlValue): string | undefined =>
    isNumber(edge) ? `${written(Number(edge))} to under ${written(Number(edge) + width)}` : undefined;
  return fieldOver(bandTerm(source, width), `${source.name}:${part}`, "NUMERIC", {
    words: endingIn(source, `in bands of ${written(width)}`),
    conversions: numbersIn(source).field!.conversions,
    isNumber: true,
    source,
    part,
    width,
    label,
  });
}
