import type { RowColumn, RowSet, RowsContext, Value } from "../../public";

export interface ChartColumn {
  name: string;
  /** What most of its sampled values are. `unknown` if it had none. */
  kind: "number" | "date" | "text" | "unknown";
  isIdentifier: boolean;
  /** In a summary, whose rows are groups already: whether it is one of their keys, or a figure. */
  role?: "key" | "figure";
  /** Whether it is a summary's count or sum, which can be added up across groups. */
  addsUp?: boolean;
  /** Whether a few values repeat. */
  isCategory: boolean;
  /** Whether it tells apart the rows of a short result. */
  namesRows: boolean;
  /** Whether its sampled values are whole numbers, or whole days. */
  isWhole: boolean;
  /** A place on its axis, as a filter's value. Absent where a filter would compare its values in another way. */
  spellEdge?: (edge: number) => Value;
}

const MOST_CATEGORIES = 20;
const MOST_NAMED_ROWS = 100;
const NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
const DATE = /^\d{4}-(0[1-9]|1[0-2])(-\d\d([T ]\d\d:\d\d.*)?)?$/;
const WHOLE_DAY = /^\d{4}-\d\d(-\d\d([T ]00:00(:00(\.0+)?)?Z?)?)?$/;
const IDENTIFIER = /(^|[_ ])(id|ID|Id|rowid|pk|fid|uuid)$|[a-z](Id|ID)$/;

/** Looks at the first rows and not at the page's, so that paging does not change the chart. */
export async function readColumns(
  rows: RowSet,
  { table, columns, primaryKeys, request }: RowsContext,
): Promise<ChartColumn[]> {
  const all = await rows.columns();
  const shown = [...new Set(columns)].flatMap((name) => all.find((column) => column.name === name) ?? []);
  const isSummary = table === undefined && primaryKeys.length > 0;
  return shown.map((column) => {
    const isKey = primaryKeys.includes(column.name);
    const described = describeColumn(column, !isSummary && isKey && primaryKeys.length === 1);
    const figure = request.args.getAll("_agg")[columns.indexOf(column.name) - primaryKeys.length] ?? "count";
    const addsUp = !isKey && /^(count$|sum:)/.test(figure);
    return isSummary ? { ...described, role: isKey ? "key" : "figure", addsUp } : described;
  });
}

function describeColumn({ name, first: sample, isCodedTime }: RowColumn, isKey: boolean): ChartColumn {
  const filled = sample.filter((value) => value !== null && value !== "" && !(value instanceof Uint8Array));
  const values = filled.map(String);
  const mostMatch = (pattern: RegExp): boolean =>
    values.filter((value) => pattern.test(value)).length * 2 > values.length;
  let kind: ChartColumn["kind"] = values.length > 0 ? "text" : "unknown";
  if (isCodedTime || mostMatch(DATE)) kind = "date";
  else if (mostMatch(NUMBER)) kind = "number";
  const distinct = new Set(values).size;
  return {
    name,
    kind,
    isIdentifier: IDENTIFIER.test(name) || (isKey && kind === "number" && !isYear(name)),
    isCategory: distinct > 1 && distinct <= MOST_CATEGORIES && distinct < values.length,
    namesRows: distinct === sample.length && distinct <= MOST_NAMED_ROWS,
    isWhole: values.every((value) =>
      kind === "date" ? WHOLE_DAY.test(value) : !NUMBER.test(value) || Number.isInteger(Number(value)),
    ),
    spellEdge:
      kind === "date"
        ? timeSpelling(values, isCodedTime)
        : filled.some((value) => typeof value !== "string")
          ? Number
          : undefined,
  };
}

/** Text is compared as it is written, so it must have a day, one mark before its clock, and no offset. */
function timeSpelling(values: string[], isCodedTime: boolean): ChartColumn["spellEdge"] {
  const dates = isCodedTime ? [] : values.filter((value) => DATE.test(value));
  const marks = new Set(dates.flatMap((value) => value[10] ?? []));
  if (marks.size > 1 || dates.some((value) => value.length < 10 || /:\d\d[\d.]*[+-]\d/.test(value)))
    return undefined;
  const [mark = " "] = marks;
  return (edge) =>
    new Date(edge)
      .toISOString()
      .replace(/(T00:00)?(:00)?\.000Z$/, "")
      .replace("T", mark);
}

export function isYear(name: string): boolean {
  return /(^|[_ ])year$/i.test(name);
}
