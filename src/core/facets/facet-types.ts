import { dateOf, elementsOf, expressionOperator, listOperators, type Operator } from "../table/operators";

/** A plugin's facet, as plain data. */
export interface ExpressionFacet {
  type: string;
  /** With `{column}` in it. */
  sql: string;
  suggestIf?: RegExp;
}

export interface FacetType {
  name: string;
  /** The argument that asks for one. */
  argument: string;
  /** The filter that a value's link applies. */
  operator: string;
  /** For a plugin's facet: that filter and those for several values, and what some sampled text must match for it to be suggested. */
  ownOperators?: Operator[];
  suggestIf?: RegExp;
  /** What the facet looks at in each row. */
  expression: (column: string) => string;
  /** Counts in SQL. Gives each value, its count and the value that its filter takes, most common first. */
  tallySql: (expression: string, from: (...terms: string[]) => string, rowid: string | undefined) => string;
  /**
   * For a facet whose rows have many values. Given a table, gives each value that a row has as: its rowid, the
   * value, the value that its filter takes, a number shared by values counted as one, and its place in order.
   */
  entriesSql?: (expression: string, table: string, rowid: string) => string;
}

const wholeValues: Pick<FacetType, "tallySql"> = {
  // Where values that differ count as one (1 and 1.0, or by collation), min() shows the first row's.
  tallySql: (value, from, rowid) =>
    `select ${value}, count(*), ${value}${rowid ? `, min(${rowid})` : ""} ${from(`${value} is not null`)}
      group by 1 order by 2 desc, 1`,
};

const ELEMENTS = `${elementsOf("list")} where value is not null`;
const AS_TEXT = "cast(value as text)";

/** In the order in which Datasette gives them. */
export const FACET_TYPES: readonly FacetType[] = [
  { name: "column", argument: "_facet", operator: "exact", expression: (column) => column, ...wholeValues },
  { name: "date", argument: "_facet_date", operator: "date", expression: dateOf, ...wholeValues },
  {
    name: "array",
    argument: "_facet_array",
    operator: "arraycontains",
    expression: (column) => column,
    // A row counts once however often its list repeats a value.
    tallySql: (list, from, rowid) =>
      `select min(value), count(distinct n), ${AS_TEXT}
        from (select ${rowid ?? "row_number() over ()"} as n, ${list} as list ${from()}), ${ELEMENTS}
        group by 3 order by 2 desc, 1, 3`,
    entriesSql: (list, table, rowid) =>
      `select n, value, ${AS_TEXT}, dense_rank() over (order by ${AS_TEXT}), dense_rank() over (order by value, ${AS_TEXT})
        from (select ${rowid} as n, ${list} as list from ${table}), ${ELEMENTS}`,
  },
];

/** Bins of numbers or times. It is Loupe's own, so it is kept out of the list that Datasette's suggestions follow. */
export const RANGE: FacetType = { ...FACET_TYPES[0]!, name: "range", argument: "_facet_range" };

export function expressionFacetType({ type: name, sql, suggestIf }: ExpressionFacet): FacetType {
  const expression = (column: string): string => `(${sql.replaceAll("{column}", () => column)})`;
  return {
    name,
    argument: `_facet_${name}`,
    operator: name,
    ownOperators: [expressionOperator(name, expression), ...listOperators(name, expression)],
    suggestIf,
    expression,
    ...wholeValues,
  };
}
