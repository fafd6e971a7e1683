import { foldName } from "../../common/fold-name";
import { sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/table-info";

// How a link's two ends are compared. A declared key converts a value to its target's type, which would take 007 for 7.
// A link compares the values as they are written: 7, 7.0 and the text "7" agree, 007 differs, and a blank matches nothing.

export function writtenSql(value: string): string {
  const whole = `cast(${value} as integer)`;
  return `nullif(cast(iif(typeof(${value}) = 'real' and ${value} = ${whole}, ${whole}, ${value}) as text), '')`;
}

/** The first comparison lets SQLite use the target's index, and the second undoes its conversions. */
function matchesByIndex(target: string, written: string): string {
  return `${target} = ${written} and ${writtenSql(target)} = ${written}`;
}

/** The table that a key leads to, as the connection of the database `home` knows it. */
export function targetSql({ otherDatabase, otherTable }: ForeignKey, home: string): string {
  const isHome = otherDatabase === undefined || otherDatabase === home;
  return isHome ? sqlName(otherTable) : `${sqlName(otherDatabase)}.${sqlName(otherTable)}`;
}

/** A subquery that gives `wanted` from the row that `value` leads to by a link. */
export function followLinkSql(key: ForeignKey, home: string, value: string, wanted: string): string {
  const [table, target, written] = [targetSql(key, home), sqlName(key.otherColumns[0]!), writtenSql(value)];
  // A table of the same name would hide the one whose row is being read.
  if (key.link!.isIndexed && foldName(key.table) !== foldName(key.otherTable))
    return `(select +${wanted} from ${table} where ${matchesByIndex(target, written)})`;
  // SQLite indexes a materialized table once for a statement, where it would search the table itself for each row.
  // It does so only if it expects many searches, which it does of any json_each, though this one has a single row.
  const pairs = `select ${writtenSql(target)} as link_key, ${wanted} as link_value from ${table}`;
  const found = `select +link_value from json_each('[0]') as _loupe_once cross join _loupe_link where link_key = ${written}`;
  return `(with _loupe_link as materialized (${pairs}) ${found})`;
}

/**
 * A subquery that gives `value` from the row that a key or a link leads to.
 * @param home The database that was asked, on whose connection this will run.
 */
export function lookUpSql(key: ForeignKey, home: string, value: string): string {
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

/** What follows FROM to join a list of values, as `wanted`, to the rows that they lead to, as `other`. */
export function joinByLinkSql({ otherTable, otherColumns, link }: ForeignKey, list: string): string {
  const [other, target] = [`${sqlName(otherTable)} as other`, `other.${sqlName(otherColumns[0]!)}`];
  if (link!.isIndexed)
    return `${list} as wanted cross join ${other} on ${matchesByIndex(target, writtenSql("wanted.column1"))}`;
  const wanted = `with listed as materialized (select column1, ${writtenSql("column1")} as link_key from ${list}) select * from listed`;
  return `${other} cross join (${wanted}) as wanted on wanted.link_key = ${writtenSql(target)}`;
}
