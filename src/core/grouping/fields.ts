import { foldName } from "../../common/fold-name";
import { isPeriod, type Period } from "../../common/periods";
import { periodTerm, plainTerm, type Term } from "../analysis/terms";
import { Request } from "../requests/request";
import { sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/schema";
import { findColumn, type Column, type Table } from "../schema/table-info";
import type { TableRequest } from "../table/table-request";

/** A column of the table, or of one that its foreign keys lead to, or the period that such a column is in. */
export interface Field {
  /** As the address has it: `TrackId.GenreId.Name`, `sold:month`. */
  name: string;
  /** The keys that lead from the table to `table`. */
  path: ForeignKey[];
  table: Table;
  column: Column;
  period?: Period;
}

/** A key that leads back to its own table could be followed for ever. */
const LONGEST_PATH = 8;

export const stepName = (key: ForeignKey): string => key.columns.join(",");

export function fieldOf(path: ForeignKey[], table: Table, column: Column, period?: Period): Field {
  const name = [...path.map(stepName), column.name].join(".") + (period ? `:${period}` : "");
  return { name, path, table, column, period };
}

/** A column's own name wins, though it holds a dot or a colon. The schema has no key to a table that is not to be seen. */
export async function findField(
  resolved: TableRequest,
  name: string,
  table = resolved.table,
  path: ForeignKey[] = [],
): Promise<Field | undefined> {
  const whole = findColumn(table, name);
  if (whole) return fieldOf(path, table, whole);
  const [, start = "", period = ""] = /^(.*):(\w+)$/s.exec(name) ?? [];
  const timed = isPeriod(period) && findColumn(table, start);
  if (timed) return fieldOf(path, table, timed, period);
  if (path.length === LONGEST_PATH) return undefined;
  for (const key of await resolved.schema.foreignKeysFrom(table)) {
    const step = `${stepName(key)}.`;
    if (!foldName(name).startsWith(foldName(step))) continue;
    const other = await resolved.schema.table(key.otherTable);
    const found = await findField(resolved, name.slice(step.length), other, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

/** `TrackId` and `origin_id` say "Track" and "origin". The other table's name would not tell two keys to it apart. */
function stepWords(key: ForeignKey): string {
  const words = stepName(key).replace(/(^|[_ ])id$|(?<=[a-z])(Id|ID)$|[_ ](Id|ID)$|^(Id|ID)$/, "");
  return key.columns.length === 1 && words !== "" ? words : key.otherTable;
}

export const pathWords = (path: ForeignKey[]): string[] => path.map(stepWords);

export function fieldHeading({ path, column, period }: Field): string {
  return [...pathWords(path), column.name].join(" › ") + (period ? ` by ${period}` : "");
}

/** A field's value in each row. */
export async function termOf(resolved: TableRequest, field: Field): Promise<Term> {
  const { column, period } = field;
  const own = period ? await periodTerm(holderOf(resolved, field), column, period) : plainTerm(column);
  return reached(resolved, field, own);
}

/** A term of the field's own table, as a term of the table that is summarised. */
export function reached({ table }: TableRequest, { path }: Field, term: Term): Term {
  const [first] = path;
  if (!first) return term;
  // A table that a key leads back to must not hide the one whose rows are being read.
  const aliasOf = (name: string): string => (foldName(name) === foldName(table.name) ? `${name}_2` : name);
  const lookUp = (steps: ForeignKey[], sql: string): string => {
    const { columns, otherTable, otherColumns } = steps.at(-1)!;
    const before = steps.slice(0, -1);
    const alias = aliasOf(otherTable);
    const source = sqlName(otherTable) + (alias === otherTable ? "" : ` as ${sqlName(alias)}`);
    // The plus signs take away affinity, so that the parent's applies, as it does to a foreign key.
    const matches = columns.map(sqlName).map((name, i) => {
      const value = before.length > 0 ? lookUp(before, `+${name}`) : `+${sqlName(table.name)}.${name}`;
      return `${sqlName(otherColumns[i]!)} = ${value}`;
    });
    return `(select ${sql} from ${source} where ${matches.join(" and ")})`;
  };
  return {
    column: findColumn(table, first.columns[0]!)!,
    sql: lookUp(path, term.sql === sqlName(term.column.name) ? `+${term.sql}` : term.sql),
    // A compound key reads several columns, which leaves it to SQL.
    trait: first.columns.length === 1 ? "looks up" : undefined,
  };
}

/** The same request, with other arguments. */
export function withArguments<Resolved extends TableRequest>(
  resolved: Resolved,
  { path, pairs }: Request["href"],
): Resolved {
  const { instance, route, addenda, job } = resolved.request;
  return { ...resolved, request: new Request(instance, { path, pairs, route, addenda }, job) };
}

/** The request as if it were for the field's own table. `_time` names the columns of the address's table only. */
export function holderOf(resolved: TableRequest, { path, table }: Field): TableRequest {
  if (path.length === 0) return resolved;
  return { ...withArguments(resolved, resolved.request.href.without("_time")), table };
}
