import type { ByteSource } from "../sqlite/byte-source";
import { Connection, type ConnectionOptions } from "../sqlite/connection";
import type { Engines } from "../sqlite/engines";
import { own } from "./config/lookup";
import type { Config } from "./config/schema";
import { withDefaults, type Settings } from "./config/settings";
import { Database, type DatabaseFile } from "./database";
import { RequestError } from "./errors";
import { ColumnCache } from "./facets/column-cache";
import { escapeFts } from "./table/escape-fts";

export const MEMORY_DATABASE = "_memory";
/** SQLite's limit, as both engines are compiled. */
const MAX_ATTACHED = 10;

export interface InstanceFile extends DatabaseFile {
  source: ByteSource;
}

export interface InstanceOptions {
  files: InstanceFile[];
  config: Config;
  /** Lists `_memory` even when there is nothing to join. */
  memory?: boolean;
}

/** The open databases and their config: all that a request is answered from. */
export class Instance {
  readonly config: Config;
  readonly settings: Settings;
  /** The databases that pages list. */
  readonly databases: Database[];
  /** Where a query can join the databases, each attached under its name. */
  readonly memory: Database;
  readonly attached: Database[];
  columnCache = new ColumnCache();

  constructor(engines: Engines, { files, config, memory }: InstanceOptions) {
    this.config = config;
    this.settings = withDefaults(config.settings);
    const open = (file: DatabaseFile, sources: ConnectionOptions): Database => {
      const connection = new Connection(engines, { ...sources, textFunctions: { escape_fts: escapeFts } });
      return new Database(file, connection, own(config.databases, file.name) ?? {});
    };
    const opened = files.map((file) => open(file, { main: file.source }));
    // SQLite keeps these two schema names for itself.
    const attachable = files.filter(({ name }) => !/^(main|temp)$/i.test(name)).slice(0, MAX_ATTACHED);
    this.attached = opened.filter((database) => attachable.some(({ name }) => name === database.name));
    this.memory = open(
      { name: MEMORY_DATABASE, size: 0, path: null, remote: files.some((file) => file.remote) },
      { attached: new Map(attachable.map(({ name, source }) => [name, source])) },
    );
    this.databases = memory || files.length > 1 ? [...opened, this.memory] : opened;
  }

  database(name: string): Database {
    const all = [...this.databases, this.memory];
    // Datasette Lite left a file's name percent-encoded, and so do its links.
    const database = all.find((one) => one.name === name) ?? all.find((one) => encodeURI(one.name) === name);
    if (database) return database;
    const open = this.databases.map((candidate) => candidate.name).join(", ") || "none";
    throw new RequestError(`Database not found: ${name}. The open databases are: ${open}.`, 404);
  }
}
