import { rowBlobHref } from "../addresses/href";
import { attempt, type Outcome } from "../errors";
import { TableCounts } from "../facets/table-facets";
import { blobColumnIndex, blobReply } from "../formats/blobs";
import { CsvWriter } from "../formats/csv";
import { resolveExtras, type Extras } from "../formats/extras";
import { valueJson } from "../formats/value-json";
import type { Reply } from "../formats/reply";
import { shapedReply } from "../formats/shapes";
import { byBytes } from "../formats/order";
import { askedAt } from "../requests/asked";
import { Request } from "../requests/request";
import { labelRows } from "./labels";
import { keyText, referrersOf, rowPath, type FoundRow } from "./row";
import { select } from "./selection";
import { SCHEMA_EXTRAS } from "./table-extras";

/** How many rows another table's address shows. */
export async function countAt({ instance, job }: Request, href: string): Promise<Outcome<number>> {
  const counts = await attempt(
    async () => new TableCounts(await select(new Request(instance, askedAt(href), job)), false),
  );
  return counts.problem ? counts : (await counts.value.count())!;
}

const keyNames = ({ table }: FoundRow): string[] => table.key.map(({ column }) => column.name);

export const ROW_EXTRAS: Extras<FoundRow> = {
  columns: { help: "The names of the columns returned.", get: ({ names }) => names },
  primary_keys: { help: "The primary key's columns.", get: keyNames },
  query: {
    help: "The SQL and its parameters.",
    get: ({ query: { sql, params } }) => ({
      sql,
      params: new Map(Object.entries(params).map(([name, value]) => [name, valueJson(value)])),
    }),
  },
  foreign_key_tables: {
    help: "The tables that refer to the row, with how many of their rows do.",
    async get(found) {
      const tables = [];
      for (const { key, href } of await referrersOf(found)) {
        if (key.columns.length > 1) continue;
        const count = (await countAt(found.request, href)).value ?? null;
        tables.push({
          other_table: key.table,
          column: key.otherColumns[0],
          other_column: key.columns[0],
          count,
          link: href,
        });
      }
      return tables.sort(byBytes("other_table", "column", "other_column"));
    },
  },
  ...SCHEMA_EXTRAS,
};

export async function rowJson(found: FoundRow): Promise<Reply> {
  const { request, database, table, names, row } = found;
  const labels = await labelRows(found, names, [row]);
  return shapedReply(
    request.href,
    { columns: names, rows: [row], labels, keys: [request.route.key!] },
    async (rows) => ({
      ok: true,
      database: database.name,
      table: table.name,
      rows,
      primary_keys: keyNames(found),
      primary_key_values: keyText(found),
      ...(await resolveExtras(ROW_EXTRAS, found)),
      query_ms: found.elapsedMs,
      truncated: false,
    }),
  );
}

export async function rowCsv(found: FoundRow): Promise<Reply> {
  const { request, table, names, row } = found;
  const writer = new CsvWriter(request, {
    name: table.name,
    labels: await labelRows(found, names, [row]),
    blobHref: (_row, column) => rowBlobHref(rowPath(found), column),
  });
  writer.write(row, names);
  return writer.finish(names);
}

export async function rowBlob(plain: FoundRow): Promise<Reply> {
  const isColumn = plain.names.includes(plain.request.href.get("_blob_column") ?? "");
  const found = isColumn ? plain : await (await import("../fields/row-formulas")).withFormulas(plain);
  const index = blobColumnIndex(found.request.href, found.names);
  return blobReply(found.row[index] ?? null, [found.table.name, ...keyText(found), found.names[index]!]);
}
