import { AGGREGATES } from "../../common/aggregates";
import { foldName } from "../../common/fold-name";
import { valueKey, type Row, type SqlValue } from "../../sqlite/values";
import type { Grouped, Measure, Questions } from "../analysis/questions";
import { isNumber } from "../formats/value-text";
import type { Selection } from "../table/selection";
import type { SummaryColumn } from "./layout";
import type { Figure, Key } from "./plan";
import { groupsSql, type Layout } from "./statement";

/** Past this many, it is cheaper for SQLite to make one page's cells than for all of them to be held. */
const MOST_CELLS = 100_000;

const COUNT: Figure = { name: "count", heading: "Count", aggregate: "count", factors: [] };

/** The figures, then how many rows are behind them. */
export const counted = (figures: Figure[]): Measure[] => [...figures, COUNT];

export interface Window {
  limit: number;
  offset: number;
}

/** A pivot's rows. After its columns, each has the number of rows behind each of the pivot's values. */
export async function pivotRows(
  selection: Selection,
  analyst: Questions,
  layout: Layout,
  window: Window,
): Promise<Grouped> {
  return (await fromGroups(analyst, layout, window)) ?? fromStatement(selection, analyst, layout, window);
}

/** Equal for values that GROUP BY takes as one, as far as the column's collation is known. */
function groupId({ column: { collation } }: Key, value: SqlValue): string {
  if (typeof value === "number" && Number.isInteger(value)) return valueKey(BigInt(value));
  if (typeof value !== "string") return valueKey(value);
  if (collation === "NOCASE") return valueKey(foldName(value));
  return valueKey(collation === "RTRIM" ? value.replace(/ +$/, "") : value);
}

/** From answers that the column store can give. Undefined where only SQLite can tell the cells' places or order. */
async function fromGroups(
  analyst: Questions,
  { plan, columns, across, sorts }: Layout,
  { limit, offset }: Window,
): Promise<Grouped | undefined> {
  const { keys, figures } = plan;
  const pivot = plan.pivot!;
  const isSpread = ({ index }: { index: number }): boolean => columns[index]!.across !== undefined;
  const byCell = sorts[0] && isSpread(sorts[0]) ? sorts[0] : undefined;
  const others = sorts.slice(byCell ? 1 : 0);
  if (others.some(isSpread)) return undefined;

  const [by, measures] = [keys.map(({ term }) => term), counted(figures)];
  const cells = await analyst.groups({ by: [...by, pivot.term], measures, limit: MOST_CELLS });
  if (cells.total > MOST_CELLS) return undefined;
  const order = others.map(({ index, descending }) => {
    const { figure } = columns[index]!;
    return { index: figure ? keys.length + figures.indexOf(figure) : index, descending };
  });
  const groups = await analyst.groups({
    by,
    measures,
    order,
    ...(byCell ? { limit: MOST_CELLS } : { limit, offset }),
  });

  const rowId = (row: Row): string => JSON.stringify(keys.map((key, i) => groupId(key, row[i]!)));
  const places = new Map(across.map(({ value }, i) => [groupId(pivot, value), i]));
  const spread = new Map(groups.rows.map((row) => [rowId(row), new Map<number, Row>()]));
  for (const cell of cells.rows) {
    const place = places.get(groupId(pivot, cell[keys.length]!));
    if (place !== undefined) spread.get(rowId(cell))?.set(place, cell.slice(keys.length + 1));
  }
  const lines = groups.rows.map((row) => ({ row, cells: spread.get(rowId(row))! }));
  // Every row of a group is in one of its cells, unless a cell went astray.
  const isWhole = lines.every(
    ({ row, cells }) =>
      [...cells.values()].reduce((sum, cell) => sum + (cell.at(-1) as bigint), 0n) === row.at(-1),
  );
  if (!isWhole) return undefined;

  type Line = (typeof lines)[number];
  const valueOf = ({ row, cells }: Line, index: number): SqlValue => {
    const { figure, across: place } = columns[index]!;
    if (!figure) return row[index]!;
    if (place === undefined) return row[keys.length + figures.indexOf(figure)]!;
    const ofNoRows = AGGREGATES[figure.aggregate].gives === "count" ? 0n : null;
    return cells.get(place)?.[figures.indexOf(figure)] ?? ofNoRows;
  };
  const page = byCell
    ? sortedByNumber(lines, (line) => valueOf(line, byCell.index), byCell.descending)?.slice(
        offset,
        offset + limit,
      )
    : lines;
  const rows = page?.map((line) => [
    ...columns.map((_, index) => valueOf(line, index)),
    ...across.map((_, place) => line.cells.get(place)?.at(-1) ?? 0n),
  ]);
  return rows && { rows, total: groups.total };
}

/** NULL is the least, and ties keep their order. Undefined if any value is text or a BLOB. */
function sortedByNumber<T>(items: T[], valueOf: (item: T) => SqlValue, descending: boolean): T[] | undefined {
  const valued = items.map((item) => ({ item, value: valueOf(item) }));
  if (valued.some(({ value }) => value !== null && !isNumber(value))) return undefined;
  const compare = (a: SqlValue, b: SqlValue): number =>
    a === null || b === null ? Number(b === null) - Number(a === null) : Number(a > b) - Number(a < b);
  return valued.sort((a, b) => compare(a.value, b.value) * (descending ? -1 : 1)).map(({ item }) => item);
}

async function fromStatement(
  selection: Selection,
  analyst: Questions,
  layout: Layout,
  { limit, offset }: Window,
): Promise<Grouped> {
  const { database, request, params } = selection;
  const counts = layout.across.map((_, across): SummaryColumn => ({ ...COUNT, figure: COUNT, across }));
  const statement = groupsSql(selection, { ...layout, columns: [...layout.columns, ...counts] });
  const sql = `${statement} limit ${limit} offset ${offset}`;
  const { total } = await analyst.groups({
    by: layout.plan.keys.map(({ term }) => term),
    measures: [],
    limit: 1,
  });
  const budget = request.budget();
  const rows = await (request.job.delegate?.({
    database: database.name,
    sql,
    params,
    limitMs: budget.timeLeftMs,
  }) ?? database.connection.all({ sql, params, budget }));
  return { rows, total };
}
