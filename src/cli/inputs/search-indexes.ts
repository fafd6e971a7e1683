import { UNSPACED } from "../../common/fold-text";
import { findNamed } from "../../core/schema/names";
import { editCopy, inUtf8 } from "../../publishing/edit-copy";
import type { LocalDatabase } from "../../publishing/project";
import type { Connection } from "../../sqlite/connection";
import { quoteName } from "../../sqlite/sql-text";
import { openInstance } from "../../publishing/open-locally";
import { machine } from "../machine";
import { progress } from "../terminal";

/** A trigram index is built once this share of rows is in a script with no spaces, such as Chinese. */
const TRIGRAM_SHARE = 0.1;

async function tokenizerFor(connection: Connection, table: string, columns: string[]): Promise<string> {
  const [row] = await connection.all({
    sql: `select avg(substr(concat(${columns.join(", ")}), 1, 1000) regexp :unspaced) from ${table}`,
    params: { unspaced: UNSPACED.source },
  });
  return Number(row![0]) >= TRIGRAM_SHARE ? "trigram remove_diacritics 1" : "unicode61 remove_diacritics 2";
}

/** Builds an FTS5 index for each `TABLE:COLUMN,COLUMN`, in a copy of each database that has the table. */
export async function withSearchIndexes(
  databases: LocalDatabase[],
  requests: string[],
): Promise<LocalDatabase[]> {
  const instance = openInstance(machine, databases, { config: {} });
  const scripts = new Map<string, string[]>();
  for (const request of requests) {
    const [, tableName = "", list = ""] = /^(.+):([^:]+)$/s.exec(request) ?? [];
    if (!list) throw new Error(`--fts takes TABLE:COLUMN,COLUMN, not ${request}.`);
    let wasFound = false;
    for (const { name: database } of databases) {
      const schema = await instance.database(database).schema();
      if (!schema.entry(tableName)) continue;
      wasFound = true;
      const table = await schema.table(tableName);
      if (!table.rowid || table.isVirtual)
        throw new Error(`--fts ${request}: only an ordinary table with a rowid can be indexed.`);
      const existing = schema.fullTextIndex(table.name) ?? schema.entry(`${table.name}_fts`);
      if (existing)
        throw new Error(`--fts ${request}: ${existing.name} exists already. Leave the option out.`);
      const columns = list.split(",").map((name) => {
        const column = findNamed(table.columns, name.trim());
        if (!column)
          throw new Error(
            `--fts ${request}: ${table.name} has no column called ${name}. It has ${table.columns.map((one) => one.name).join(", ")}.`,
          );
        return quoteName(column.name);
      });
      const index = quoteName(`${table.name}_fts`);
      const tokenizer = await tokenizerFor(schema.connection, quoteName(table.name), columns);
      const script = `create virtual table ${index}
        using fts5 (${columns.join(", ")}, content=${quoteName(table.name)}, tokenize='${tokenizer}');
        insert into ${index} (${index}) values ('rebuild'), ('optimize');`;
      scripts.set(database, [...(scripts.get(database) ?? []), script]);
    }
    if (!wasFound) throw new Error(`--fts ${request}: there is no table called ${tableName}.`);
  }
  const indexed: LocalDatabase[] = [];
  for (const database of databases) {
    const script = scripts.get(database.name)?.join("\n");
    if (script) progress(`Building search indexes in ${database.name}`);
    indexed.push(
      script
        ? {
            ...database,
            path: (
              await editCopy(machine, await inUtf8(machine, database.path), (copy) => copy.exec(script))
            )[0],
          }
        : database,
    );
  }
  return indexed;
}
