import { RequestError } from "../errors";
import { blobColumnIndex, blobReply, queryBlobHref } from "../formats/blobs";
import { startStreaming } from "../formats/exports/row-writer";
import { writerFor } from "../formats/exports/writers";
import { COMMON_EXTRAS, resolveExtras, type Extras } from "../formats/extras";
import { sha256Hex } from "../formats/hash";
import type { Reply } from "../formats/reply";
import { shapedReply } from "../formats/shapes";
import { readingQuery, runQuery, type QueryRequest } from "./query";

export const QUERY_EXTRAS: Extras<QueryRequest & { columns: string[] }> = {
  columns: { help: "The names of the columns returned.", get: ({ columns }) => columns },
  query: { help: "The SQL and its parameters.", get: ({ sql, params }) => ({ sql, params }) },
  metadata: { help: "The configured title, description and the like.", get: ({ canned }) => canned ?? {} },
  private: {
    help: "Whether an anonymous visitor is kept out.",
    get: ({ database, canned }) => database.isPrivate(canned ? "view-query" : "execute-sql", canned?.name),
  },
  ...COMMON_EXTRAS,
};

export async function queryJson(query: QueryRequest): Promise<Reply> {
  const { columns, rows, truncated } = await runQuery(query, (row) => row);
  return shapedReply(query.href, { columns, rows }, async (shaped) => ({
    ok: true,
    rows: shaped,
    ...(await resolveExtras(QUERY_EXTRAS, { ...query, columns })),
    truncated,
  }));
}

/** The rows as CSV, Markdown or a workbook. */
export async function queryExport(query: QueryRequest): Promise<Reply> {
  const { request, database, canned } = query;
  const writer = await writerFor(request, {
    name: canned?.name ?? database.name,
    blobHref: (_row, column, bytes) => queryBlobHref(query.href, column, bytes),
  });
  const write = writer.write.bind(writer);
  if (!startStreaming(request)) return writer.finish((await runQuery(query, write)).columns);
  return writer.finish(
    await database.connection.eachInPlace(readingQuery(query), (row) =>
      writer.writeInPlace(row, row.columns),
    ),
  );
}

export async function queryBlob(query: QueryRequest): Promise<Reply> {
  const { request, database } = query;
  const hash = request.href.get("_blob_hash");
  let reply: Reply | undefined;
  await database.connection.each({ ...readingQuery(query), budget: request.budget() }, (row, columns) => {
    const index = blobColumnIndex(request.href, columns);
    const value = row[index] ?? null;
    if (hash && !(value instanceof Uint8Array && sha256Hex(value) === hash)) return true;
    reply = blobReply(value, ["data", columns[index]!, ...(hash ? [hash.slice(0, 6)] : [])]);
    return false;
  });
  if (!reply)
    throw new RequestError("The query no longer returns that value. Run it again for a fresh link.");
  return reply;
}
