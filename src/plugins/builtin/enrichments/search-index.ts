import { foldName, freeName } from "../../../common/fold-name";
import type { Statement } from "../../public";
import { readColumns, type Column, type Place } from "./table";

const NAME = String.raw`"(?:[^"]|"")*"|'(?:[^']|'')*'|\x60(?:[^\x60]|\x60\x60)*\x60|\[[^\]]*\]|[\w$\x80-\uffff]+`;
const CONTENT_OPTION = new RegExp(String.raw`\busing\s+["']?fts[345]\b.*?\bcontent\s*=\s*(${NAME})`, "is");
/** The tables and triggers that come with an index, whose names must be free too. */
const SUFFIXES = ["", "_data", "_idx", "_docsize", "_config", "_insert", "_update", "_delete"];

interface Entry {
  type: string;
  name: string;
  sql: string;
}

export interface IndexPlan {
  name: string;
  /** The columns that FTS5 can take. */
  columns: Column[];
  /** The column that holds the rowid. */
  key: string;
  /** Whether that is a declared column, which VACUUM leaves alone. */
  hasStableKey: boolean;
  /** The index that the table has already, whose name is kept. */
  existing?: { columns: string[]; triggers: string[]; isStemmed: boolean };
}

function bareName(token: string): string {
  const [first = ""] = token;
  if (first === "[") return foldName(token.slice(1, -1));
  return foldName("\"'`".includes(first) ? token.slice(1, -1).replaceAll(first + first, first) : token);
}

const namesIn = (sql: string): string[] => (sql.match(new RegExp(NAME, "g")) ?? []).map(bareName);

function freeIndexName(table: string, entries: Entry[]): string {
  const taken = new Set(entries.map(({ name }) => foldName(name)));
  const isTaken = (name: string): boolean => SUFFIXES.some((suffix) => taken.has(foldName(name + suffix)));
  return freeName(`${table}_fts`, isTaken, { first: 2 });
}

async function findKey(
  { loupe, database, table }: Place,
  columns: Column[],
): Promise<Pick<IndexPlan, "key" | "hasStableKey">> {
  const { rows } = await loupe.query(
    database,
    `select type, wr, exists (select 1 from pragma_index_list(:table) where origin = 'pk') as has_key_index
      from pragma_table_list(:table)`,
    { table },
  );
  const { type, wr, has_key_index } = rows[0]!;
  if (type !== "table")
    throw new Error(
      `${table} is not an ordinary table, so triggers could not keep an index current. Index the table that its rows come from.`,
    );
  // A primary key with no index of its own is the rowid.
  const declared = has_key_index ? undefined : columns.find(({ isKey }) => isKey)?.name;
  const key =
    declared ??
    ["rowid", "_rowid_", "oid"].find((alias) => !columns.some(({ name }) => foldName(name) === alias));
  if (wr || !key)
    throw new Error(
      `A search index finds rows by their rowid, and ${table} ${wr ? "is a WITHOUT ROWID table" : "hides its own"}. Its search box still works, by reading every row.`,
    );
  return { key, hasStableKey: declared !== undefined };
}

/** Throws if the table cannot have an index. */
export async function planIndex(place: Place): Promise<IndexPlan> {
  const { loupe, database, table } = place;
  const all = await readColumns(place);
  const key = await findKey(place, all);
  const schema = await loupe.query(
    database,
    "select type, name, sql from sqlite_master where sql is not null",
    {},
    { limit: Infinity },
  );
  const entries = schema.rows as unknown as Entry[];
  const index = entries.find(
    ({ type, sql }) => type === "table" && bareName(CONTENT_OPTION.exec(sql)?.[1] ?? "") === foldName(table),
  );
  const name = index?.name ?? freeIndexName(table, entries);
  const columns = all.filter((column) => !["rank", "rowid", foldName(name)].includes(foldName(column.name)));
  const existing = index && {
    columns: (await readColumns({ ...place, table: name })).map((column) => foldName(column.name)),
    triggers: entries
      .filter(({ type, sql }) => type === "trigger" && namesIn(sql).includes(foldName(name)))
      .map((trigger) => trigger.name),
    isStemmed: /tokenize\W+porter/i.test(index.sql),
  };
  return { name, columns, existing, ...key };
}

/** Builds the index and its triggers, in place of any that were there. */
export function indexStatements(
  { loupe, table }: Place,
  plan: IndexPlan,
  chosen: string[],
  isStemmed: boolean,
): Statement[] {
  const quote = loupe.quoteName;
  const [index, content, key] = [quote(plan.name), quote(table), quote(plan.key)];
  const columns = chosen.map(quote);
  const valuesOf = (row: string): string => [key, ...columns].map((name) => `${row}.${name}`).join(", ");
  const add = `insert into ${index} (rowid, ${columns.join(", ")}) values (${valuesOf("new")});`;
  const remove = `insert into ${index} (${index}, rowid, ${columns.join(", ")}) values ('delete', ${valuesOf("old")});`;
  const hasChanged = [key, ...columns]
    .map((name) => `old.${name} is not new.${name} collate binary`)
    .join(" or ");
  const trigger = (event: string, body: string, when = ""): string =>
    `create trigger ${quote(`${plan.name}_${event}`)} after ${event} on ${content}${when} begin ${body} end`;
  return [
    ...(plan.existing?.triggers.map((name) => `drop trigger ${quote(name)}`) ?? []),
    ...(plan.existing ? [`drop table ${index}`] : []),
    `create virtual table ${index} using fts5 (${columns.join(", ")}, content=${content}, content_rowid=${key}${isStemmed ? ", tokenize='porter unicode61'" : ""})`,
    `insert into ${index} (${index}) values ('rebuild')`,
    trigger("insert", add),
    trigger("delete", remove),
    trigger("update", `${remove} ${add}`, ` when ${hasChanged}`),
  ].map((sql) => ({ sql }));
}
