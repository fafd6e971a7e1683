import type { Through } from "../../columns/column";
import { foldName } from "../../common/fold-name";
import { specOf } from "../analysis/store-filters";
import { throughKey } from "../analysis/through-key";
import { numberRole } from "../facets/columns/number-role";
import { lookUpSql } from "../links/matching";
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

/** A column or a field of the row that a key leads to. @param far The request for that row's table. */
export async function linkedField(
  near: TableRequest,
  key: ForeignKey,
  far: TableRequest,
  target: Column,
): Promise<Column> {
  const home = near.request.database.name;
  const inputs = key.columns.map((name) => findColumn(near.table, name)!);
  const placed = { ...key, otherDatabase: far.database.name };
  const lookUp = (value: string): string => lookUpSql(placed, home, value);
  const through = (column: Column): Through | undefined =>
    throughKey(far.request.instance, far, placed, home, specOf(column));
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
