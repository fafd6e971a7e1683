import { spellingComment, type Spelling } from "../../common/typed/spelling";
import { BulkInsert } from "../../sqlite/writing/bulk-insert";
import { quoteName } from "../../sqlite/sql-text";
import type { Job } from "../job";
import { checkLimit } from "../limits";
import { Refusal } from "../refusal";
import type { OnProgress } from "../text/text-file";
import type { ImportedTable } from "../types";
import { excerpt } from "../wording";
import { ExistingTable } from "./existing-table";
import type { LearningColumn, Value } from "./column";
import { columnNames, companionName, freeTableName, noteRenamedColumns } from "./names";
import type { ColumnType } from "./numerals";
import { sendPreview } from "./preview";
import type { TableSource } from "./source";
import { StackingJob } from "./stacking-job";

const CELLS_BEFORE_FIRST_GUESS = 200_000;
/** The rest of the progress is kept for a second reading. */
const FIRST_READING_SHARE = 0.8;

interface PlannedColumn {
  position: number;
  type: ColumnType;
  method: string;
  isCompanion: boolean;
}

/**
 * Types come from the whole column, yet most files are read once: rows are inserted with the types
 * that the first of them suggest, and only if a later row disagrees is the source read again.
 */
export async function writeTable<T>(
  job: Job,
  source: TableSource<T>,
  progress = job.progress,
): Promise<void> {
  if (job instanceof StackingJob && job.stacks(source)) {
    const rows = await new TableWriter(job, source, source.name, undefined).readThrough(progress);
    return job.setAside(source as TableSource<Value>, rows);
  }
  const existing = ExistingTable.find(job, source.name);
  const writer = new TableWriter(job, source, freeTableName(job, source.name), existing);
  let table: ImportedTable;
  try {
    if (!(await writer.writeWhileLearning((fraction) => progress(fraction * FIRST_READING_SHARE)))) {
      await writer.writeAgain((fraction) => progress(1 - (1 - fraction) * (1 - FIRST_READING_SHARE)));
    }
    table = writer.finish();
  } finally {
    writer.close();
  }
  if (existing && (await existing.absorb(table))) table = { ...existing.describe(), rows: table.rows };
  else if (table.name !== source.name) {
    job.note(`The name ${excerpt(source.name)} is taken, so the table is called ${excerpt(table.name)}.`);
  }
  job.report.tables.push(table);
}

class TableWriter<T> {
  private readonly columns: LearningColumn<T>[] = [];
  private plan: PlannedColumn[] = [];
  private inserter: BulkInsert | undefined;
  private rows = 0;

  constructor(
    private readonly job: Job,
    private readonly source: TableSource<T>,
    private readonly name: string,
    private readonly existing: ExistingTable | undefined,
  ) {}

  /** Writes nothing, and returns the number of rows. Whatever is wrong with the file, or is no data, is found here. */
  async readThrough(onProgress: OnProgress): Promise<number> {
    for await (const batch of this.source.read(onProgress)) {
      this.observe(batch);
      this.source.reading.settle();
    }
    return this.rows;
  }

  /** Returns whether the table is complete. */
  async writeWhileLearning(onProgress: OnProgress): Promise<boolean> {
    let held: T[][] | undefined = [];
    let guessHolds = true;
    for await (const batch of this.source.read(onProgress)) {
      this.observe(batch);
      if (held) {
        for (const row of batch) held.push(row);
        if (held.length * this.columns.length < CELLS_BEFORE_FIRST_GUESS) continue;
        this.create();
      }
      guessHolds &&= JSON.stringify(this.currentPlan()) === JSON.stringify(this.plan);
      if (guessHolds) this.insert(held ?? batch);
      held = undefined;
    }
    if (held) {
      this.widen(0);
      this.create();
      this.insert(held);
    }
    return guessHolds;
  }

  async writeAgain(onProgress: OnProgress): Promise<void> {
    this.close();
    this.job.database.handle.exec(`drop table ${quoteName(this.name)}`);
    this.create();
    for await (const batch of this.source.read(onProgress)) this.insert(batch);
  }

  finish(): ImportedTable {
    this.close();
    const { plan, job, source } = this;
    const names = this.names();
    const written = plan.flatMap(({ position, isCompanion }, i) =>
      isCompanion
        ? []
        : [{ position, name: names[i]!, strays: plan[i + 1]?.isCompanion ? names[i + 1] : undefined }],
    );
    if (source.headings.length > 0)
      noteRenamedColumns(
        job,
        this.headings(),
        written.map(({ name }) => name),
      );
    const { readings, spellings, proofs } = source.reading.explain(written);
    if (spellings.size > 0) {
      // Only comments change, and they are known only now that every row is in.
      job.database.handle.exec("pragma writable_schema = on");
      job.database.all(
        "update sqlite_schema set sql = ? where name = ?",
        this.definition(spellings),
        this.name,
      );
      job.database.handle.exec("pragma writable_schema = reset");
    }
    const columns = plan.map(({ type }, i) => ({ name: names[i]!, type }));
    return { name: this.name, rows: this.rows, columns, readings, proofs };
  }

  close(): void {
    this.inserter?.close();
    this.inserter = undefined;
  }

  private observe(batch: T[][]): void {
    const { columns } = this;
    sendPreview(this.job, this.source.headings, batch);
    this.widen(0);
    for (const row of batch) {
      if (row.length > columns.length) this.widen(row.length);
      for (let i = 0; i < row.length; i++) columns[i]!.observe(row[i]!);
    }
    this.source.reading.compare(batch);
    this.rows += batch.length;
    this.job.rows += batch.length;
  }

  private widen(rowLength: number): void {
    const width = Math.max(rowLength, this.source.headings.length);
    checkLimit("columns", width);
    while (this.columns.length < width) this.columns.push(this.source.reading.newColumn());
  }

  private currentPlan(): PlannedColumn[] {
    const { headings, dropsBlankColumns, reading } = this.source;
    reading.settle();
    return this.columns.flatMap((column, position) => {
      const heading = headings[position] ?? "";
      if (dropsBlankColumns && !heading && column.isEmpty) return [];
      // Bound for a text column, 1.50 must not become 1.5 on the way.
      const staysText = column.type !== "BLOB" && this.existing?.holdsText(heading);
      const own = {
        position,
        type: staysText ? "TEXT" : column.type,
        method: column.method,
        isCompanion: false,
      };
      return column.hasStrays ? [own, { ...own, type: "TEXT" as const, isCompanion: true }] : [own];
    });
  }

  private headings(): string[] {
    return this.plan
      .filter(({ isCompanion }) => !isCompanion)
      .map(({ position }) => this.source.headings[position] ?? "");
  }

  private names(): string[] {
    const names = columnNames(this.headings());
    this.plan.forEach(
      ({ isCompanion }, i) => isCompanion && names.splice(i, 0, companionName(names[i - 1]!, names)),
    );
    return names;
  }

  private definition(spellings?: Map<string, Spelling>): string {
    const definitions = this.names().map((name, i) => {
      const key = i === 0 && this.source.firstColumnIsKey ? " PRIMARY KEY" : "";
      const spelling = spellings?.get(name);
      return `  ${quoteName(name)} ${this.plan[i]!.type}${key}${spelling ? spellingComment(spelling) : ""}`;
    });
    return `CREATE TABLE ${quoteName(this.name)} (\n${definitions.join(",\n")}\n)`;
  }

  private create(): void {
    this.plan = this.currentPlan();
    if (this.plan.length === 0) throw new Refusal("The file holds no columns, so there is no table to make.");
    checkLimit("columns", this.plan.length);
    const { handle } = this.job.database;
    handle.exec(this.definition());
    this.inserter = new BulkInsert(handle, this.name, this.plan.length);
  }

  private insert(batch: T[][]): void {
    const { plan, columns } = this;
    this.inserter!.insert(batch, (row, i) => {
      const { position, type, isCompanion } = plan[i]!;
      const column = columns[position]!;
      return isCompanion ? column.stray(row[position]) : column.convert(row[position], type, row);
    });
  }
}
