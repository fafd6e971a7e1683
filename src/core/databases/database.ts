import type { ColumnFiles, PublishedTable } from "../../columns/published/published-source";
import type { ByteSource } from "../../sqlite/bytes/byte-source";
import type { Connection } from "../../sqlite/connection";
import type { SqlFunction } from "../../sqlite/statements/functions";
import type { TableVersions } from "../../sqlite/writing/touched";
import type { Permissions } from "../access/permissions";
import { own } from "../config/lookup";
import type { DatabaseConfig, QueryConfig, TableConfig } from "../config/schema";
import { AnswerBook, type AnswerSheet, type Precomputed } from "./answers";
import { Schema, type LinkedKeys } from "../schema/schema";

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
  /** Absent only for a database that has no file. */
  source?: ByteSource;
  precomputed?: Precomputed;
  /** For a working copy: which write last changed each table. */
  versions?: TableVersions;
  /** For a published database that is read from its host: the large tables, and the way to their files. */
  published?: { tables: Record<string, PublishedTable>; files: ColumnFiles };
}

export class Database {
  readonly name: string;
  /** The tables that have been counted. */
  readonly rowCounts: Map<string, number>;
  /** While it is being published: takes each answer about a whole table, by its question. */
  recording: AnswerSheet | undefined;
  private readonly answers: AnswerBook | undefined;
  private knownSchema: Schema | undefined;

  constructor(
    readonly file: DatabaseFile,
    readonly connection: Connection,
    readonly config: DatabaseConfig,
    private readonly permissions: Permissions,
    readonly functions: SqlFunction[],
    private readonly links?: LinkedKeys,
  ) {
    this.name = file.name;
    this.rowCounts = new Map(Object.entries(file.precomputed?.counts ?? {}));
    const [front, files] = [file.precomputed?.answers?.front, file.published?.files];
    if (front) this.answers = new AnswerBook(front, files?.read.bind(files));
  }

  /** The answer about a whole table that was published with it, or else what `work` gives. */
  async publishedOr<T>(table: string, question: unknown[], work: () => Promise<T>): Promise<T> {
    const published = await this.answers?.find([table, ...question], [table]);
    const answer = (published as T | undefined) ?? (await work());
    this.recording?.set([table, ...question], answer);
    return answer;
  }

  allows(action: string, table?: string): boolean {
    return this.permissions.allows(action, { database: this.name, table });
  }

  isPrivate(action: string, table?: string): boolean {
    return this.permissions.isPrivate(action, { database: this.name, table });
  }

  /** A rule on one table or query can open it although the database is closed. */
  get isListed(): boolean {
    const opens = (action: string, children = {}): boolean =>
      Object.keys(children).some((name) => this.allows(action, name));
    return (
      this.allows("view-database") ||
      opens("view-table", this.config.tables) ||
      opens("view-query", this.config.queries)
    );
  }

  async schema(): Promise<Schema> {
    return (this.knownSchema ??= await Schema.read(
      this.connection,
      (table) => this.allows("view-table", table),
      this.links,
    ));
  }

  tableConfig(table: string): TableConfig {
    return own(this.config.tables, table) ?? {};
  }

  cannedQuery(name: string): QueryConfig | undefined {
    return own(this.config.queries, name);
  }
}
