import type { ColumnStore } from "../../columns/store";
import type { ByteSource } from "../../sqlite/bytes/byte-source";
import { Connection, type ConnectionOptions } from "../../sqlite/connection";
import type { Engines } from "../../sqlite/engines/engines";
import type { SqlFunction } from "../../sqlite/statements/functions";
import type { Actor } from "../access/allow";
import { Permissions, type Decisions } from "../access/permissions";
import { hasLinksIn, own } from "../config/lookup";
import type { Config } from "../config/schema";
import { withDefaults, type Settings } from "../config/settings";
import { Database, type DatabaseFile } from "./database";
import { RequestError } from "../errors";
import {
  expressionFacetType,
  FACET_TYPES,
  type ExpressionFacet,
  type FacetType,
} from "../facets/facet-types";
import { valueText } from "../formats/value-text";
import { MEMORY_DATABASE } from "../addresses/href";
import type { LinkBook } from "../links/link-book";
import type { LinkedKeys } from "../schema/schema";
import { escapeFts } from "../table/escape-fts";

/** SQLite's limit, as both engines are compiled. */
const MAX_ATTACHED = 10;

export interface InstanceFile extends DatabaseFile {
  source: ByteSource;
  /** Leaves it out of joins, where the ranges asked of its host could spell out another database's content. */
  keptApart?: boolean;
}

export interface PluginListing {
  name: string;
  static: boolean;
  templates: boolean;
  version: string | null;
  hooks: string[];
}

/** What an instance is made from, besides its files. It is plain data. */
export interface InstanceSettings {
  config: Config;
  /** Lists `_memory` even when there is nothing to join. */
  memory?: boolean;
  /** The values of `link=`. */
  links?: string[];
  actor?: Actor;
  decisions?: Decisions;
  facetClasses?: ExpressionFacet[];
  plugins?: PluginListing[];
}

export interface InstanceOptions extends InstanceSettings, Pick<ConnectionOptions, "interruptsAfterMs"> {
  files: InstanceFile[];
  /** Without one, every answer comes from SQL. */
  store?: ColumnStore;
  functionsFor?: (database: string) => SqlFunction[];
}

const ESCAPE_FTS: SqlFunction = {
  name: "escape_fts",
  call: ([text = null]) => (text === null ? null : escapeFts(valueText(text))),
};

/** SQLite keeps two schema names for itself. */
const isJoinable = ({ name, keptApart }: InstanceFile): boolean => !/^(main|temp)$/i.test(name) && !keptApart;

/** The open databases and their config: all that a request is answered from. */
export class Instance {
  readonly config: Config;
  readonly settings: Settings;
  readonly permissions: Permissions;
  readonly facetTypes: readonly FacetType[];
  /** The databases that pages list. */
  readonly databases: Database[];
  /** Where a query can join the databases, each attached under its name. */
  readonly memory: Database;
  readonly attached: Database[];
  readonly store: ColumnStore | undefined;
  private readonly all: Database[];
  private linkBook: LinkBook | undefined;

  constructor(
    readonly engines: Engines,
    readonly options: InstanceOptions,
  ) {
    const { files, config, memory, interruptsAfterMs } = options;
    this.config = config;
    this.store = options.store;
    this.settings = withDefaults(config.settings);
    const permissions = (this.permissions = new Permissions(config, options.actor, options.decisions));
    this.facetTypes = [...FACET_TYPES, ...(options.facetClasses ?? []).map(expressionFacetType)];
    const hasLinks = hasLinksIn(options);
    const open = (file: DatabaseFile, sources: ConnectionOptions): Database => {
      const functions = [ESCAPE_FTS, ...(options.functionsFor?.(file.name) ?? [])];
      const connection = new Connection(engines, { ...sources, functions, interruptsAfterMs });
      const links: LinkedKeys = async (end, table) => (await this.links()).at(file.name, end, table);
      const settings = own(config.databases, file.name) ?? {};
      return new Database(file, connection, settings, permissions, functions, hasLinks ? links : undefined);
    };
    const opened = files.map((file) => {
      const linkable = files.filter((other) => hasLinks && other !== file && this.mayJoin(file, other));
      return open(file, {
        main: file.source,
        attachable: new Map(linkable.map(({ name, source }) => [name, source])),
      });
    });
    const canJoin = (file: InstanceFile): boolean =>
      isJoinable(file) && permissions.allows("execute-sql", { database: file.name });
    const attachable = files.filter(canJoin).slice(0, MAX_ATTACHED);
    this.attached = opened.filter((database) => attachable.some(({ name }) => name === database.name));
    this.memory = open(
      { name: MEMORY_DATABASE, size: 0, path: null, remote: files.some((file) => file.remote) },
      { attached: new Map(attachable.map(({ name, source }) => [name, source])) },
    );
    this.all = [...opened, this.memory];
    this.databases = (memory || config.memory || files.length > 1 ? this.all : opened).filter(
      (database) => database.isListed,
    );
  }

  async links(): Promise<LinkBook> {
    const { LinkBook } = await import("../links/link-book");
    const { files, links: asked = [] } = this.options;
    const fileOf = (database: string): InstanceFile => files.find(({ name }) => name === database)!;
    return (this.linkBook ??= new LinkBook({
      databases: this.all.filter((database) => database !== this.memory),
      asked,
      mayJoin: (from, to) => this.mayJoin(fileOf(from), fileOf(to)),
    }));
  }

  /** A link lets SQL in one database read another, which must be no way round that one's rules. */
  private mayJoin(from: InstanceFile, to: InstanceFile): boolean {
    const takesSql = ({ name }: InstanceFile): boolean =>
      this.permissions.allows("execute-sql", { database: name });
    return !from.keptApart && isJoinable(to) && (takesSql(to) || !takesSql(from));
  }

  close(): void {
    for (const { connection } of this.all) connection.close();
    this.store?.close();
  }

  find(name: string): Database | undefined {
    // Datasette Lite left a file's name percent-encoded, and so do its links.
    return this.all.find((one) => one.name === name) ?? this.all.find((one) => encodeURI(one.name) === name);
  }

  database(name: string): Database {
    const database = this.find(name);
    if (database) return database;
    const open = this.databases.map((candidate) => candidate.name).join(", ") || "none";
    throw new RequestError(`Database not found: ${name}. The open databases are: ${open}.`, 404);
  }
}
