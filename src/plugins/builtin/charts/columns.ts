import type { Value } from "../../public";
import type { Source } from "./source";

export interface ChartColumn {
  name: string;
  /** What most of its sampled values are. `unknown` if it had none. */
  kind: "number" | "date" | "text" | "unknown";
  isIdentifier: boolean;
  /** Whether a few values repeat. */
  isCategory: boolean;
  /** Whether it tells apart the rows of a short result. */
  namesRows: boolean;
}

const SAMPLE_ROWS = 500;
const MOST_CATEGORIES = 20;
const MOST_NAMED_ROWS = 100;
const NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
const DATE = /^\d{4}-(0[1-9]|1[0-2])(-\d\d([T ]\d\d:\d\d.*)?)?$/;
const IDENTIFIER = /(^|[_ ])(id|ID|Id|rowid|pk|fid|uuid)$|[a-z](Id|ID)$/;

/** Looks at the first rows and not at the page's, so that paging does not change the chart. */
export async function readColumns(source: Source): Promise<ChartColumn[]> {
  const { columns, primaryKeys } = source.context;
  const names = [...new Set(columns)];
  const selected = names.map((name, i) => {
    const value = source.column(name);
    return `case typeof(${value}) when 'blob' then null when 'text' then substr(${value}, 1, 60) else ${value} end as c${i}`;
  });
  const rows = await source.query(`select ${selected.join(", ")} from ${source.from} limit ${SAMPLE_ROWS}`);
  return names.map((name, i) => {
    const values = rows.map((row) => row[`c${i}`] ?? null);
    return describeColumn(name, values, primaryKeys.length === 1 && primaryKeys[0] === name);
  });
}

function describeColumn(name: string, sample: Value[], isKey: boolean): ChartColumn {
  const values = sample.filter((value) => value !== null && value !== "").map(String);
  const mostMatch = (pattern: RegExp): boolean =>
    values.filter((value) => pattern.test(value)).length * 2 > values.length;
  let kind: ChartColumn["kind"] = values.length > 0 ? "text" : "unknown";
  if (mostMatch(NUMBER)) kind = "number";
  else if (mostMatch(DATE)) kind = "date";
  const distinct = new Set(values).size;
  return {
    name,
    kind,
    isIdentifier: IDENTIFIER.test(name) || (isKey && kind === "number" && !isYear(name)),
    isCategory: distinct > 1 && distinct <= MOST_CATEGORIES && distinct < values.length,
    namesRows: distinct === sample.length && distinct <= MOST_NAMED_ROWS,
  };
}

export function isYear(name: string): boolean {
  return /(^|[_ ])year$/i.test(name);
}
