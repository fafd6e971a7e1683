import { namedParameters } from "../../sqlite/sql-text";
import { describeTables, listDatabase, type Listing, type TableFacts } from "./catalog";
import { metadataOf } from "../config/metadata";
import type { Database } from "../databases/database";
import { attempt, RequestError } from "../errors";
import { databaseColor } from "../formats/extras";
import { byBytes } from "../formats/order";
import { downloadReply, jsonReply, type Reply } from "../formats/reply";
import { databasePath } from "../addresses/href";
import type { Request } from "../requests/request";

const TABLES_ON_INDEX = 5;

const ofKind = (listings: Listing[], kind: Listing["kind"]): Listing[] =>
  listings.filter((one) => one.kind === kind);

async function tablesJson(
  { instance, job }: Request,
  database: Database,
  tables: Listing[],
): Promise<object[]> {
  const schema = await database.schema();
  const facts: TableFacts[] = [];
  await describeTables(
    instance,
    database,
    tables.map(({ name }) => name),
    job,
    (one) => facts.push(one),
  );
  const declared = (await schema.declaredKeys()).filter((key) => key.columns.length === 1);
  const [keysTo, keysFrom] = [
    [...declared, ...(await schema.links("to")).keys],
    [...declared, ...(await schema.links("from")).keys],
  ];
  const described = [];
  for (const [i, { name, hidden, isPrivate }] of tables.entries()) {
    const table = (await attempt(() => schema.table(name))).value;
    const incoming = keysTo.filter((key) => key.otherTable === name);
    const outgoing = keysFrom.filter((key) => key.table === name);
    described.push({
      name,
      columns: facts[i]!.columns.value ?? [],
      primary_keys: table?.primaryKey.map((column) => column.name) ?? [],
      count: facts[i]!.count?.value ?? null,
      count_truncated: false,
      hidden,
      fts_table: database.tableConfig(name).fts_table ?? schema.fullTextIndex(name)?.name ?? null,
      foreign_keys: {
        incoming: incoming.map((key) => ({
          other_table: key.table,
          column: key.otherColumns[0],
          other_column: key.columns[0],
        })),
        outgoing: outgoing.map((key) => ({
          other_table: key.otherTable,
          column: key.columns[0],
          other_column: key.otherColumns[0],
        })),
      },
      private: isPrivate,
      error: facts[i]!.columns.problem?.message,
    });
  }
  return described;
}

export async function databaseJson(request: Request): Promise<Reply> {
  const { database } = request;
  const listings = await listDatabase(database);
  const tables = ofKind(listings, "table").sort(byBytes("hidden", "name"));
  return jsonReply({
    ok: true,
    database: database.name,
    private: database.isPrivate("view-database"),
    path: databasePath(database.name),
    size: database.file.size,
    tables: await tablesJson(request, database, tables),
    hidden_count: tables.filter(({ hidden }) => hidden).length,
    views: ofKind(listings, "view").map(({ name, isPrivate }) => ({ name, private: isPrivate })),
    queries: ofKind(listings, "query").map(({ name, isPrivate }) => {
      const { params, ...query } = database.cannedQuery(name)!;
      return { name, ...query, parameters: params ?? namedParameters(query.sql), private: isPrivate };
    }),
    allow_execute_sql: database.allows("execute-sql"),
    metadata: metadataOf(database.config),
  });
}

export async function instanceJson(request: Request): Promise<Reply> {
  const databases = [];
  for (const database of request.instance.databases) {
    const listings = await listDatabase(database);
    const [tables, views] = [ofKind(listings, "table"), ofKind(listings, "view")];
    const visible = tables.filter(({ hidden }) => !hidden);
    databases.push({
      name: database.name,
      color: databaseColor(database.name),
      path: databasePath(database.name),
      tables_and_views_truncated: await tablesJson(
        request,
        database,
        [...visible, ...views].slice(0, TABLES_ON_INDEX),
      ),
      tables_and_views_more: visible.length + views.length > TABLES_ON_INDEX,
      tables_count: visible.length,
      hidden_tables_count: tables.length - visible.length,
      views_count: views.length,
      private: database.isPrivate("view-database"),
    });
  }
  return jsonReply({ ok: true, databases, metadata: metadataOf(request.instance.config) });
}

export function databaseFile(request: Request): Reply {
  const {
    database: { file },
    instance,
  } = request;
  request.assertAllowed("view-database-download");
  if (!instance.settings.allow_download) throw new RequestError("This site has turned downloads off.", 403);
  if (file.remote && file.path)
    throw new RequestError(`${file.name} is read by range. Choose "Download all" first.`, 409);
  if (!file.blob) throw new RequestError(`${file.name} has no file to download.`, 404);
  return downloadReply(file.blob, "application/octet-stream", `${file.name}.db`);
}
