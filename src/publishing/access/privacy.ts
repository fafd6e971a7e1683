import { foldName } from "../../common/fold-name";
import type { Permissions } from "../../core/access/permissions";
import { Href, MEMORY_DATABASE } from "../../core/addresses/href";
import { parseRoute } from "../../core/addresses/routes";
import { tildeDecode } from "../../core/addresses/tilde";
import { own } from "../../core/config/lookup";
import type { Config, QueryConfig, ReportConfig } from "../../core/config/schema";
import { viewsIn } from "../../core/reports/body";
import type { ForeignKey } from "../../core/schema/table-info";
import { namesIn } from "../../sqlite/sql-text";
import { isCustomPage, templatesFor, type PageName } from "../../templates/names";

/** What became of one database in an audience's copy. */
export interface Contents {
  /** Its tables and views, before any was taken out. */
  names: string[];
  /** Folded names of all that is absent from the copy. Undefined if the audience gets no copy. */
  removed?: Set<string>;
  /** The foreign keys that it declares. */
  keys?: ForeignKey[];
}

/**
 * The one judge of what an audience may not see. Whatever is written for that audience either asks it, or is made
 * from the audience's own copies and config, which it shaped.
 */
export class Privacy {
  /** @param config With the canned queries that plugins add. */
  constructor(
    readonly permissions: Permissions,
    private readonly config: Config,
    private readonly databases: ReadonlyMap<string, Contents>,
  ) {}

  get hidesInstance(): boolean {
    return !this.permissions.allows("view-instance");
  }

  /** Whether the audience gets nothing at all of a database. */
  withholds(database: string): boolean {
    const contents = this.databases.get(database);
    return contents ? !contents.removed : !this.permissions.allows("view-database", { database });
  }

  /** A database's own page and metadata can be hidden while one of its tables is open. */
  hidesDatabase(database: string): boolean {
    return this.withholds(database) || !this.permissions.allows("view-database", { database });
  }

  /** Whether a table or view is absent from the audience's copy, by its own rule or because of what it reads. */
  lacks(database: string, table: string): boolean {
    return this.withholds(database) || Boolean(this.databases.get(database)?.removed?.has(foldName(table)));
  }

  hidesTable(database: string, table: string): boolean {
    return this.lacks(database, table) || !this.permissions.allows("view-table", { database, table });
  }

  hidesQuery(database: string, name: string, { sql, on_success_message_sql = "" }: QueryConfig): boolean {
    if (this.withholds(database) || !this.permissions.allows("view-query", { database, table: name }))
      return true;
    return this.readsAbsent(database, `${sql}\n${on_success_message_sql}`);
  }

  private readsAbsent(database: string, sql: string): boolean {
    const words = namesIn(sql);
    // A query on _memory can read every database.
    const readable = database === MEMORY_DATABASE ? [...this.databases.keys()] : [database];
    return readable.some((one) =>
      this.databases.get(one)?.names.some((table) => words.has(foldName(table)) && this.lacks(one, table)),
    );
  }

  /** A report's text tells of what its views show, so it is hidden with any one of them. */
  hidesReport({ body, facets = [] }: ReportConfig): boolean {
    const views = viewsIn(body).map(({ address }) => Href.parse(address));
    const fields = [...facets, ...views.flatMap(({ pairs }) => pairs.flat())];
    return (
      this.hidesInstance ||
      views.some((view) => this.hidesView(view)) ||
      fields.some((field) => this.hidesField(field))
    );
  }

  /**
   * Whether a field's name, or a formula, follows a key or a link to a table that is absent. It goes by the name of
   * the key's column alone, in whichever table.
   */
  hidesField(text: string): boolean {
    const declared = [...this.databases].flatMap(([database, { keys = [] }]) =>
      keys
        .filter((key) => !this.lacks(database, key.table) && this.lacks(database, key.otherTable))
        .map(({ columns }) => columns.join(",")),
    );
    const linked = Object.entries(this.config.databases ?? {}).flatMap(([database, { tables = {} }]) =>
      Object.entries(tables)
        .flatMap(([table, { links = {} }]) => (this.lacks(database, table) ? [] : Object.entries(links)))
        .flatMap(([column, to]) => (this.lacks(to.database ?? database, to.table) ? column : [])),
    );
    const follows = (step: string): boolean =>
      foldName(text)
        .split(`${foldName(step)}.`)
        .slice(0, -1)
        .some((before) => !/\w$/.test(before));
    return [...declared, ...linked].some(follows);
  }

  private hidesView(href: Href): boolean {
    const { database, table, action = "" } = parseRoute(href) ?? {};
    if (database === undefined) return false;
    if (this.withholds(database)) return true;
    // The SQL of a query's result is in its path.
    const sql = [
      ...href.getAll("sql"),
      ...href.getAll("_where"),
      tildeDecode(/^result\/([^/]*)/.exec(action)?.[1] ?? ""),
    ];
    if (this.readsAbsent(database, sql.join("\n"))) return true;
    if (table === undefined) return this.hidesDatabase(database);
    const query = own(own(this.config.databases, database)?.queries, table);
    const isTable = this.databases.get(database)?.names.some((name) => foldName(name) === foldName(table));
    if (isTable) return this.hidesTable(database, table);
    return query !== undefined && this.hidesQuery(database, table, query);
  }

  /** Whether only pages that are hidden would be drawn by the template of this name. */
  hidesTemplate(template: string): boolean {
    if (template === "index.html" || isCustomPage(template)) return this.hidesInstance;
    // Without a dash it is for every page of its kind, and says nothing of any one.
    if (!template.includes("-")) return false;
    const drawn = [...this.pages()].filter(([page]) =>
      templatesFor(page).some((name) => foldName(name) === foldName(template)),
    );
    return drawn.length > 0 && drawn.every(([, isHidden]) => isHidden);
  }

  private *pages(): Generator<[page: PageName, isHidden: boolean]> {
    for (const database of new Set([...this.databases.keys(), ...Object.keys(this.config.databases ?? {})])) {
      for (const kind of ["database", "query"] as const)
        yield [{ kind, database }, this.hidesDatabase(database)];
      for (const table of this.databases.get(database)?.names ?? [])
        for (const kind of ["table", "row"] as const)
          yield [{ kind, database, table }, this.hidesTable(database, table)];
      for (const [name, query] of Object.entries(own(this.config.databases, database)?.queries ?? {}))
        yield [{ kind: "query", database, canned: { name } }, this.hidesQuery(database, name, query)];
    }
  }
}
