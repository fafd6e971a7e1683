import type { SqlValue } from "../../sqlite/values";
import { attempt } from "../errors";
import { isNumber, looksNumeric } from "../formats/value-text";
import { sqlName } from "../schema/names";
import type { ForeignKey } from "../schema/schema";
import type { Column, Table } from "../schema/table-info";
import { sourceSql } from "../table/source";
import type { TableRequest } from "../table/table-request";
import { isIsoDate } from "../times/iso-date";
import { corrections } from "../times/column-times";
import { detectTimeFormat } from "../times/detect";
import { NOT_A_TIME } from "../times/time-formats";
import { isNamedAsTime } from "../times/time-names";
import { fieldOf, pathWords, type Field } from "./fields";
import type { Choice } from "./view";

/** The nearest are offered. An address can name any other. */
const MOST_PATHS = 60;
const SAMPLED_ROWS = 100;
/** Longer than any number or time. */
const LONGEST_BYTES = 60;
const KEY_NAME = /(^|[_ ])(id|ID|Id|rowid)$|[a-z](Id|ID)$/;

/** Digits that nobody adds up. */
const CODE_NAME = /(post(al)?|zip).?code|^zip$|phone|fax$/i;

type Kinds = Map<Column, Choice["kind"]>;

const sampled = new WeakMap<Table, Kinds>();

export function choiceOf({ path, table, column }: Field, kind: Choice["kind"] = "other"): Choice {
  return { name: fieldOf(path, table, column).name, column: column.name, path: pathWords(path), kind };
}

/** The table's columns, then those of the tables that its keys lead to, nearest first. */
export async function choicesFor(resolved: TableRequest): Promise<Choice[]> {
  const { schema } = resolved;
  const corrected = corrections(resolved);
  const places = [{ path: [] as ForeignKey[], table: resolved.table }];
  const choices: Choice[] = [];
  for (const { path, table } of places) {
    const keys = await schema.foreignKeysFrom(table);
    const kinds = await kindsIn(resolved, table, keys);
    for (const column of table.columns) {
      const said = path.length === 0 ? corrected.get(column) : undefined;
      const kind = said === undefined ? kinds.get(column) : said === NOT_A_TIME ? "number" : "time";
      choices.push(choiceOf(fieldOf(path, table, column), kind));
    }
    for (const key of keys) {
      if (path.includes(key) || places.length >= MOST_PATHS) continue;
      const { value: other } = await attempt(() => schema.table(key.otherTable));
      if (other) places.push({ path: [...path, key], table: other });
    }
  }
  return choices;
}

/** A kind only decides what is offered first, so a few rows are enough, or else the declared types. */
async function kindsIn(resolved: TableRequest, table: Table, keys: ForeignKey[]): Promise<Kinds> {
  const { database, request } = resolved;
  const known = sampled.get(table);
  if (known) return known;
  const short = table.columns.map(({ name }) => {
    return `iif(octet_length(${sqlName(name)}) > ${LONGEST_BYTES}, 'long', ${sqlName(name)})`;
  });
  const sql = `select ${short.join(", ")} from ${sourceSql(table)} limit ${SAMPLED_ROWS}`;
  // Each table of a remote file would cost round trips, for columns that may never be chosen.
  const isWorthReading = table === resolved.table || !database.file.remote;
  const rows = isWorthReading
    ? (await attempt(() => database.connection.all({ sql, budget: request.budget() }))).value
    : undefined;
  const kinds: Kinds = new Map(
    table.columns.map((column, i) => {
      const values = (rows ?? [])
        .map((row) => row[i] ?? null)
        .filter((value) => value !== null && value !== "");
      const kind = kindOf(column, values);
      const isKey =
        column.keyPosition > 0 ||
        KEY_NAME.test(column.name) ||
        keys.some(({ columns }) => columns.includes(column.name));
      return [column, isKey && kind === "number" ? "key" : kind];
    }),
  );
  if (rows) sampled.set(table, kinds);
  return kinds;
}

function kindOf(column: Column, values: SqlValue[]): Choice["kind"] {
  const isNamed = isNamedAsTime(column);
  if (values.length === 0)
    return isNamed ? "time" : ["TEXT", "BLOB"].includes(column.affinity) ? "other" : "number";
  const most = (test: (value: SqlValue) => boolean): boolean =>
    values.filter(test).length * 2 >= values.length;
  if (most((value) => typeof value === "string" && isIsoDate(value))) return "time";
  const isNumeric = most((value) => isNumber(value) || (typeof value === "string" && looksNumeric(value)));
  if ((isNamed || !isNumeric) && detectTimeFormat(column.name, values)) return "time";
  return isNumeric && !CODE_NAME.test(column.name) ? "number" : "other";
}
