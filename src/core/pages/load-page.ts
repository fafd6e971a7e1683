import { isGrouped } from "../../common/table-address";
import { indentJson, toJson } from "../formats/json-text";
import type { SchemaText } from "../catalog/introspection";

import type { Request } from "../requests/request";

import { select } from "../table/selection";
import { resolveSummariesWith } from "../table/table-request";
import { targetOf } from "../requests/target";
import type { DatabasePage, InstancePage } from "./catalog-pages";
import type { QueryPage } from "./query-page";
import type { RowPage } from "./row-page";
import { tablePage, type TablePage } from "./table-page";

resolveSummariesWith(async (request, summary) =>
  (await import("../grouping/summary-table")).resolveSummary(request, summary),
);

export interface IntrospectionPage {
  kind: "introspection";
  name: string;
  json: string;
}

export interface SchemaPage {
  kind: "schema";
  schemas: SchemaText[];
}

export type Page =
  InstancePage | DatabasePage | TablePage | RowPage | QueryPage | IntrospectionPage | SchemaPage;

/** The data for an address's page, less its slow parts. Only a table's, which most links open on, is loaded up front. */
export async function loadPage(request: Request): Promise<Page> {
  switch (await targetOf(request)) {
    case "instance":
      return (await import("./catalog-pages")).instancePage(request.instance);
    case "database": {
      const { database, instance } = request;
      const { describeDatabase } = await import("./catalog-pages");
      return { kind: "database", database: database.name, ...(await describeDatabase(instance, database)) };
    }
    case "table":
      if (isGrouped(request.href))
        return (await import("../grouping/summary-page")).summaryPage(await select(request));
      return tablePage(await select(request));
    case "row":
      return (await import("./row-page")).rowPage(request);
    case "query":
      return (await import("./query-page")).queryPage(request);
    case "schema":
      return { kind: "schema", schemas: await (await import("../catalog/introspection")).schemasOf(request) };
    case "introspection": {
      const { introspect } = await import("../catalog/introspection");
      return {
        kind: "introspection",
        name: request.route.action!,
        json: indentJson(toJson(await introspect(request))),
      };
    }
  }
}
