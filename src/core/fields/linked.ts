import type { Through } from "../../columns/column";
import type { StoredTable } from "../../columns/stored-table";
import { foldName } from "../../common/fold-name";
import { specOf } from "../analysis/store-filters";
import { storedTableFor } from "../analysis/stored-tables";
import { own } from "../config/lookup";
import { numberRole } from "../facets/columns/number-role";
import { followLinkSql, targetSql } from "../links/matching";
import { sqlName } from "../schema/names";
import { columnSql, findColumn, type Column, type ForeignKey } from "../schema/table-info";
import { otherDatabaseOf, simpleKeys } from "../table/labels";
import { unitOf, withArguments, withUnits, type TableRequest } from "../table/table-request";
import { forField } from "./field-units";
import { makeField, straysOf, wordsOf } from "./make";

/** What stands for a key in a field's name, before the dot. */
export const stepName = (key: ForeignKey): string => key.columns.join(",");

/** What follows the key in a name, if the name starts with it. */
export function afterStep(key: ForeignKey, name: string): string | undefined {
  const step = `${stepName(key)}.`;
  return foldName(name).startsWith(foldName(step)) ? name.slice(step.length) : undefined;
}

/** `TrackId` and `origin_id` say "Track" and "origin". The other table's name would not tell two keys to it apart. */
function stepWords(key: ForeignKey): string {
  const words = stepName(key).replace(/(^|[_ ])id$|(?<=[a-z])(Id|ID)$|[_ ](Id|ID)$|^(Id|ID)$/, "");
  return key.columns.length === 1 && words !== "" ? words : key.otherTable;
}

/** The request as if it were for the table that a key leads to. */
export async function beyond(resolved: TableRequest, key: ForeignKey): Promise<TableRequest> {
  const { request } = resolved;
  const database = otherDatabaseOf(resolved, key);
  const schema = await database.schema();
  const times = request.href.getAll("_time").flatMap((text) => afterStep(key, text) ?? []);
  const href = times.reduce((all, text) => all.add("_time", text), request.href.without("_time", "_number"));
  const table = await schema.table(key.otherTable);
  return {
    ...withArguments(resolved, href),
    database,
    schema,
    ...(await withUnits(request, database, table)),
  };
}

/** @param home The database that was asked, on whose connection this will run. */
function lookUpSql(key: ForeignKey, home: string, value: string): string {
  const { table, columns, otherTable, otherColumns } = key;
  // The plus signs take away affinity, so that the parent's applies, as it does to a foreign key.
  const ours = columns.map((name) => `+${sqlName(table)}.${sqlName(name)}`);
  if (key.link) return followLinkSql(key, home, ours[0]!, value);
  const select = (keys: string[]): string => {
    const matches = keys.map((part, i) => `${sqlName(otherColumns[i]!)} = ${part}`);
    return `(select +${value} from ${targetSql(key, home)} where ${matches.join(" and ")})`;
  };
  if (foldName(table) !== foldName(otherTable)) return select(ours);
  // The table that a key leads back to would hide the one whose row is being read.
  const named = ours.map((part, i) => `${part} as key${i}`);
  return `(select ${select(ours.map((_, i) => `_loupe_row.key${i}`))} from (select ${named.join(", ")}) as _loupe_row)`;
}

async function storedIfWithin(
  { request, database, table }: TableRequest,
  mostRows: number,
): Promise<StoredTable | undefined> {
  const stored = await storedTableFor(request.instance, database, table);
  if (!stored) return undefined;
  const known = own(database.file.published?.tables, table.name)?.rows ?? database.rowCounts.get(table.name);
  const sql = `select 1 from ${sqlName(table.name)} limit 1 offset ${mostRows}`;
  const isLarger =
    known === undefined ? (await database.connection.all({ sql })).length > 0 : known > mostRows;
  return isLarger ? undefined : stored;
}

/** A column or a field of the row that a key leads to. @param far The request for that row's table. */
export async function linkedField(
  near: TableRequest,
  key: ForeignKey,
  far: TableRequest,
  target: Column,
): Promise<Column> {
  const home = near.request.database.name;
  const inputs = key.columns.map((name) => findColumn(near.table, name)!);
  const lookUp = (value: string): string =>
    lookUpSql({ ...key, otherDatabase: far.database.name }, home, value);
  const through = (column: Column): Through | undefined =>
    inputs.length === 1 && far.table.rowid
      ? {
          table: (mostRows) => storedIfWithin(far, mostRows),
          key: specOf(findColumn(far.table, key.otherColumns[0]!)!),
          target: specOf(column),
          rowidSql: lookUp(far.table.rowid.name),
          skipsBlank: key.link !== undefined,
        }
      : undefined;
  const reach = (column: Column): Column => {
    const { field } = column;
    const sql = lookUp(columnSql(column));
    const isSettled = !field || field.stored.computed!.overInputs !== undefined;
    const strays = straysOf(far.table, column);
    return makeField(
      `${stepName(key)}.${column.name}`,
      column.affinity,
      {
        ...field,
        sql,
        words: [stepWords(key), ...wordsOf(column)],
        links: [key, ...(field?.links ?? [])],
        conversions: [],
        source: field?.source && reach(field.source),
        strays: strays && strays !== column ? reach(strays) : undefined,
        formula: undefined,
        role: (atHand) => numberRole(far, column, atHand),
        unit: forField(unitOf(far, column)),
      },
      inputs,
      { overInputs: isSettled ? sql : undefined, trait: "looks up", through: through(column) },
    );
  };
  const linked = reach(target);
  const onward =
    (await simpleKeys(far)).find(({ columns }) => columns[0] === target.name) ?? target.field?.refersTo;
  const conversions = target.field?.conversions.map(({ from, to, result }) => ({
    from: reach(from),
    to,
    result: reach(result),
  }));
  Object.assign(linked.field!, {
    refersTo: onward && {
      ...onward,
      otherDatabase: onward.otherDatabase ?? far.database.name,
      columns: [linked.name],
    },
    conversions: conversions ?? [],
  });
  return { ...linked, type: target.type };
}
