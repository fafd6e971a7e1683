import { foldName } from "../../common/fold-name";
import type { Change, ChangeResult, EditableDatabase } from "../../sqlite/writing/editable-database";
import { namesIn, quoteName } from "../../sqlite/sql-text";
import { isFullText, parseVirtualTable } from "../schema/virtual-tables";

export interface WriteEvent {
  name: string;
  properties: Record<string, unknown>;
}

/** The changes of one write. The database is loaded at the first of them, so a refusal costs nothing. */
export class Draft {
  readonly events: WriteEvent[] = [];
  private database: EditableDatabase | undefined;
  private readonly statements = new Set<string>();

  constructor(private readonly load: () => Promise<EditableDatabase>) {}

  async run(change: Change): Promise<ChangeResult> {
    this.database ??= await this.load();
    this.statements.add(change.sql);
    return this.database.run(change);
  }

  /** The changed file, or undefined if nothing was run. */
  async finish(): Promise<Blob | undefined> {
    if (!this.database) return undefined;
    await this.rebuildUntendedIndexes(this.database);
    return new Blob([this.database.serialize()]);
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
    const named = [...this.statements].map(namesIn);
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
