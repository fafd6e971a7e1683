import { own } from "../../core/config/lookup";
import type { Config, Described } from "../../core/config/schema";
import { isVirtual } from "../../core/schema/table-info";
import { choosable, configWithout, privacyWithout } from "../../publishing/access/leaving-out";
import { templateName } from "../../templates/names";
import type { Inventory } from "./inventory";

/** One thing that would become public. */
export interface Item {
  /** Tells it from every other. */
  key: string;
  kind: "table" | "view" | "index" | "query" | "formula" | "link" | "report";
  database?: string;
  name: string;
  detail?: string;
  /** It must be left out, since it needs something that is, or a rule hides it. */
  isLost: boolean;
}

export interface Plan {
  items: Item[];
  databases: string[];
  config: Config;
  files: Inventory["files"];
}

const keyOf = (...parts: string[]): string => JSON.stringify(parts);

/** What the site would hold. @param unticked The keys of what the visitor has chosen to leave out. */
export function planSite(inventory: Inventory, unticked: ReadonlySet<string>): Plan {
  const config = structuredClone(inventory.config);
  const items: Item[] = [];
  /** Lists the entries of one part of the config, and takes out those that are unticked. */
  const offer = <T>(
    kind: Item["kind"],
    place: string[],
    entries: Record<string, T> | undefined,
    describe: (name: string, entry: T) => Pick<Item, "name" | "detail" | "isLost">,
  ): void => {
    for (const [name, entry] of Object.entries(entries ?? {})) {
      const key = keyOf(kind, ...place, name);
      items.push({ key, kind, database: place[0], ...describe(name, entry) });
      // A rule hides a query, so that the reports which show it go with it.
      if (unticked.has(key) && kind === "query")
        Object.assign(entry as object, { allow: false, permissions: undefined });
      else if (unticked.has(key)) delete entries![name];
    }
  };

  // The judge reads this very config, as it is changed below.
  const privacy = privacyWithout(config, inventory.databases, (...place) =>
    unticked.has(keyOf("table", ...place)),
  );
  for (const schematic of inventory.databases) {
    const database = schematic.name;
    for (const object of choosable(schematic)) {
      const key = keyOf("table", database, object.name);
      const kind = object.isView ? "view" : isVirtual(object) ? "index" : "table";
      const isLost = !unticked.has(key) && privacy.hidesTable(database, object.name);
      items.push({ key, kind, database, name: object.name, isLost });
    }
  }
  for (const [database, { tables = {}, queries }] of Object.entries(config.databases ?? {})) {
    if (!inventory.databases.some(({ name }) => name === database) && privacy.withholds(database)) continue;
    for (const [table, { links, formulas }] of Object.entries(tables)) {
      const isLost = privacy.hidesTable(database, table);
      offer("link", [database, table], links, (column, to) => ({
        name: `${table}.${column} to ${to.table}.${to.column}`,
        isLost: isLost || privacy.hidesTable(to.database ?? database, to.table),
      }));
      offer("formula", [database, table], formulas, (name, detail) => ({
        name: `${table}.${name}`,
        detail,
        isLost: isLost || privacy.hidesField(detail),
      }));
    }
    offer("query", [database], queries, (name, query) => ({
      name,
      detail: query.sql,
      isLost: privacy.hidesQuery(database, name, query),
    }));
  }
  offer("report", [], config.reports, (name, report) => ({
    name: report.title ?? name,
    isLost: privacy.hidesReport(report),
  }));

  const lostTemplates = (config.templates ?? []).filter((name) =>
    privacy.hidesTemplate(templateName(encodeURI(name))),
  );
  config.templates &&= config.templates.filter((name) => !lostTemplates.includes(name));
  return {
    items,
    databases: inventory.databases.map(({ name }) => name).filter((name) => !privacy.withholds(name)),
    config: configWithout(config, inventory.databases, privacy),
    files: inventory.files.filter(([name]) => !lostTemplates.includes(name)),
  };
}

export type Details = Partial<Record<keyof Described | "address", string>>;

/** The config with what the visitor wrote about the site. A field that they did not touch is left as it was. */
export function withDetails(config: Config, { address, ...written }: Details): Config {
  const texts = Object.entries(written).map(([key, text]) => [key, text.trim() || undefined] as const);
  const sitemap = own(config.plugins, "datasette-sitemap");
  return {
    ...config,
    ...Object.fromEntries(texts),
    ...(written.description?.trim() && { description_html: undefined }),
    // The address that it had is that of the site it was copied from.
    ...(sitemap && {
      plugins: { ...config.plugins, "datasette-sitemap": { ...sitemap, base_url: address } },
    }),
  };
}
