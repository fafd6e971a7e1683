import { foldName } from "../../common/fold-name";
import type { Engines } from "../../sqlite/engines/engines";
import { namesIn, quoteName } from "../../sqlite/sql-text";
import { EditableDatabase, type Change, type ChangeResult } from "../../sqlite/writing/editable-database";
import type { Patch } from "../../sqlite/writing/patch";
import { PatchedFile } from "../../sqlite/writing/patched-file";
import type { Touched } from "../../sqlite/writing/touched";
import type { Database } from "../databases/database";
import { isFullText, parseVirtualTable } from "../schema/virtual-tables";
import { describeWrite, type Ran } from "./describe";

export interface WriteEvent {
  name: string;
  properties: Record<string, unknown>;
}

/** What a write did to its database. */
export interface Step {
  patch: Patch;
  touched: Touched;
  /** For the visitor, such as "changed 1 row of notes". */
  label: string;
}

/** The changes of one write. The database is opened at the first of them, so a refusal costs nothing. */
export class Draft {
  readonly events: WriteEvent[] = [];
  private database: EditableDatabase | undefined;
  private file: PatchedFile | undefined;
  private readonly ran: Ran[] = [];

  constructor(
    private readonly engines: Engines,
    private readonly original: Database,
  ) {}

  async run(change: Change): Promise<ChangeResult> {
    this.file ??= new PatchedFile(this.original.file.source!);
    this.database ??= await EditableDatabase.open(this.engines, this.file, this.original.functions);
    const result = await this.database.run(change);
    this.ran.push({ sql: change.sql, changes: result.changes });
    return result;
  }

  /** Undefined if the file is as it was. */
  async finish(): Promise<Step | undefined> {
    if (!this.database) return undefined;
    await this.rebuildUntendedIndexes(this.database);
    const touched = this.database.commit();
    const patch = this.file!.toPatch();
    return patch && { patch, touched, label: describeWrite(this.ran) };
  }

  close(): void {
    this.database?.close();
  }

  /** A search index with no triggers to keep it current would go on giving the old rows. */
  private async rebuildUntendedIndexes(database: EditableDatabase): Promise<void> {
    const { rows } = await database.run({
      sql: "select name, type, sql from sqlite_master where sql is not null",
    });
    const entries = rows.map(([name, type, sql]) => ({
      name: name as string,
      type,
      sql: sql as string,
      isView: false,
    }));
    const triggers = entries.filter(({ type }) => type === "trigger").map(({ sql }) => namesIn(sql));
    const named = [...new Set(this.ran.map(({ sql }) => sql))].map(namesIn);
    for (const index of entries.flatMap((entry) => parseVirtualTable(entry) ?? []).filter(isFullText)) {
      const content = foldName(index.options.get("content") ?? "");
      const isTouched =
        entries.some(({ name }) => foldName(name) === content) && named.some((names) => names.has(content));
      if (!isTouched || triggers.some((names) => names.has(foldName(index.name)))) continue;
      await database.run({
        sql: `insert into ${quoteName(index.name)} (${quoteName(index.name)}) values ('rebuild')`,
      });
    }
  }
}
