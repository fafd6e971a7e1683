import type { Connection } from "../sqlite/connection";
import { own } from "./config/lookup";
import type { DatabaseConfig, QueryConfig, TableConfig } from "./config/schema";
import { Schema } from "./schema/schema";

/** What is known of a database without reading it. */
export interface DatabaseFile {
  name: string;
  size: number;
  /** Where it came from: a file name or a URL. */
  path: string | null;
  /** Whether reading it costs network traffic. */
  remote: boolean;
  /** The whole file, when it is on this device. */
  blob?: Blob;
}

export class Database {
  readonly name: string;
  /** The tables that have been counted. */
  readonly rowCounts = new Map<string, number>();
  private knownSchema: Schema | undefined;

  constructor(
    readonly file: DatabaseFile,
    readonly connection: Connection,
    readonly config: DatabaseConfig,
  ) {
    this.name = file.name;
  }

  async schema(): Promise<Schema> {
    return (this.knownSchema ??= await Schema.read(this.connection));
  }

  tableConfig(table: string): TableConfig {
    return own(this.config.tables, table) ?? {};
  }

  cannedQuery(name: string): QueryConfig | undefined {
    return own(this.config.queries, name);
  }
}
