import { isGrouped } from "../common/table-address";
import { databaseFile, databaseJson, instanceJson } from "./catalog/catalog-replies";
import { own } from "./config/lookup";
import { RequestError } from "./errors";
import { jsonReply, textReply, type Reply } from "./formats/reply";
import { introspect, schemasOf } from "./catalog/introspection";
import { resolveQuery } from "./query/query";
import { queryBlob, queryExport, queryJson } from "./query/query-replies";
import type { Request } from "./requests/request";
import { findRow } from "./table/row";
import { rowBlob, rowCsv, rowJson } from "./table/row-replies";
import { select } from "./table/selection";
import { tableExport, tableJson } from "./table/table-replies";
import { targetOf, type Target } from "./requests/target";

type Handler = (request: Request) => Reply | Promise<Reply>;

const exportsBy = (handler: Handler): Record<string, Handler> => ({
  csv: handler,
  md: handler,
  xlsx: handler,
});

const summaries = (): Promise<typeof import("./grouping/replies")> => import("./grouping/replies");

const HANDLERS: Record<Target, Record<string, Handler>> = {
  instance: { json: instanceJson },
  introspection: {
    async json(request) {
      const described = await introspect(request);
      return jsonReply(Array.isArray(described) ? described : { ok: true, ...described });
    },
  },
  schema: {
    async json(request) {
      const schemas = await schemasOf(request);
      return jsonReply({ ok: true, ...(request.route.database === undefined ? { schemas } : schemas[0]) });
    },
    async md(request) {
      const sections = (await schemasOf(request)).map(({ database, table, schema }) => {
        return `# Schema for ${table ? `${database}.${table}` : database}\n\n\`\`\`sql\n${schema}\n\`\`\`\n`;
      });
      return textReply(sections.join("\n"), "text/markdown; charset=utf-8");
    },
  },
  database: { json: databaseJson, db: databaseFile },
  query: {
    json: (request) => queryJson(resolveQuery(request)),
    ...exportsBy((request) => queryExport(resolveQuery(request))),
    blob: (request) => queryBlob(resolveQuery(request)),
  },
  table: {
    json: async (request) =>
      (isGrouped(request.href) ? (await summaries()).summaryJson : tableJson)(await select(request)),
    ...exportsBy(async (request) =>
      (isGrouped(request.href) ? (await summaries()).summaryExport : tableExport)(await select(request)),
    ),
  },
  row: {
    json: async (request) => rowJson(await findRow(request)),
    csv: async (request) => rowCsv(await findRow(request)),
    blob: async (request) => rowBlob(await findRow(request)),
  },
};

/** Answers as Datasette would over HTTP. A path with no extension gives its JSON. */
export async function respond(request: Request): Promise<Reply> {
  const handlers = HANDLERS[await targetOf(request)];
  const handler = own(handlers, request.route.format ?? "json");
  if (handler) return handler(request);
  const formats = Object.keys(handlers).map((format) => `.${format}`);
  throw new RequestError(`Page not found: this address is available as ${formats.join(" or ")}.`, 404);
}
