import type { Computation } from "../../columns/column";
import { overColumn, specOf } from "../analysis/store-filters";
import { numberTerm, type Term } from "../analysis/terms";
import { spellingsIn } from "../../common/typed/spelling";
import { columnSql, findColumn, type Column, type Field, type Table } from "../schema/table-info";

type Details = Omit<Field, "stored" | "links" | "conversions"> &
  Partial<Pick<Field, "links" | "conversions">>;

/** What the column store calls each field's SQL. */
const storedNames = new Map<string, string>();

export const wordsOf = ({ name, field }: Column): string[] => field?.words ?? [name];

/** Whether the row's own values are not enough to tell its value, so that it cannot be kept. */
const isUnsettled = (column: Column): boolean => {
  const { computed } = specOf(column);
  return computed !== undefined && computed.overInputs === undefined;
};

/** @param inputs What it is worked out from. */
export function makeField(
  name: string,
  affinity: Column["affinity"],
  details: Details,
  inputs: Column[],
  recipe: Omit<Computation, "sql" | "inputs">,
): Column {
  const { sql } = details;
  if (!storedNames.has(sql)) storedNames.set(sql, `_loupe_field_${storedNames.size}_`);
  const computed =
    inputs.some(isUnsettled) || recipe.overInputs === undefined
      ? { sql, inputs: [] }
      : { sql, inputs: inputs.map(specOf), ...recipe };
  const stored = { name: storedNames.get(sql)!, affinity: "BLOB", collation: "BINARY", computed } as const;
  const conversions = inputs.flatMap(({ field }) => field?.conversions ?? []);
  const field = {
    links: [],
    ...details,
    stored,
    conversions: [...conversions, ...(details.conversions ?? [])],
  };
  return {
    name,
    type: "",
    affinity,
    notNull: false,
    defaultSql: null,
    keyPosition: 0,
    hidden: 0,
    collation: "BINARY",
    field,
  };
}

/** A term of one column, as a field. */
export function fieldOver(
  { column, sql, trait }: Term,
  name: string,
  affinity: Column["affinity"],
  details: Omit<Details, "sql">,
  hasBulkyInput?: boolean,
): Column {
  // The function drops any affinity that a CAST would give it.
  const operand = sql.startsWith("cast(") ? `coalesce(${sql}, null)` : `(${sql})`;
  const recipe = { overInputs: overColumn(column, operand), trait, hasBulkyInput };
  return makeField(
    name,
    affinity,
    { links: column.field?.links ?? [], ...details, sql: operand },
    [column],
    recipe,
  );
}

/** Its numbers, and NULL for all else. */
export function numbersIn(column: Column): Column {
  if (column.field?.isNumber) return column;
  const result = fieldOver(numberTerm(column), column.name, "NUMERIC", {
    words: wordsOf(column),
    isNumber: true,
    unit: column.field?.unit,
  });
  result.field!.conversions.push({ from: column, to: "number", result });
  return result;
}

export function productOf(left: Column, right: Column): Column {
  const [a, b] = [numbersIn(left), numbersIn(right)];
  const sql = `(${columnSql(a)} * ${columnSql(b)})`;
  return makeField(`${left.name}*${right.name}`, "NUMERIC", { sql, words: [], isNumber: true }, [a, b], {
    overInputs: `${specOf(a).name} * ${specOf(b).name}`,
    arithmetic: { sign: "*", left: { column: specOf(a) }, right: { column: specOf(b) } },
  });
}

/** An import leaves NULL for a cell that it cannot read, and keeps its text in this other column. */
export function straysOf(table: Table, column: Column): Column | undefined {
  if (column.field) return column.field.strays;
  const name = spellingsIn(table.sql).get(column.name)?.strays;
  return name === undefined ? undefined : findColumn(table, name);
}
