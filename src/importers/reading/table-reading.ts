import type { Spelling } from "../../common/typed/spelling";
import type { Job } from "../job";
import type { Column, Value } from "../table/column";
import { ExistingTable } from "../table/existing-table";
import { columnNames } from "../table/names";
import type { ColumnReader, Explanation, WrittenColumn } from "../table/write-table";
import { forPart, type Conventions, type Part } from "./conventions";
import { choiceFor, isAnswer, offerCentury } from "./choices";
import { hintsOf } from "./headings";
import { orderProvenBy } from "./judge-dates";
import { markProvenBy } from "./judge-numbers";
import { noteReadings } from "./notes";
import { ReadColumn, type Answer } from "./read-column";
import { spellingOf } from "./spelling-of";

export interface TableToRead<T> {
  name: string;
  part?: Part;
  conventions: Conventions;
  /** It may grow while the rows are read. */
  headings: readonly string[];
  firstColumnIsKey?: boolean;
  /** Absent where the format has nothing but text. */
  newLiteralColumn?(): Column<T>;
}

/** Reads the columns of one table, each by all of its cells and by what the others prove. */
export class TableReading<T extends Value> implements ColumnReader<T> {
  readonly columns: ReadColumn<T>[] = [];
  private readonly existing: ExistingTable | undefined;
  private readonly keyPrefix: string;
  private readonly hasAnswers: boolean;

  constructor(
    private readonly job: Job,
    private readonly table: TableToRead<T>,
  ) {
    this.existing = ExistingTable.find(job, table.name);
    this.keyPrefix = `${forPart("column", "", table.part).key}.`;
    this.hasAnswers = Object.keys(job.input.choices).some((key) => key.startsWith(this.keyPrefix));
  }

  newColumn(): ReadColumn<T> {
    const { table, columns } = this;
    const position = columns.length;
    const heading = table.headings[position] ?? "";
    const isFixed = (position === 0 && table.firstColumnIsKey) || this.existing?.holdsText(heading);
    const key = this.hasAnswers && !isFixed && this.keys(position + 1)[position]!;
    const answer = key ? (this.job.answer(key, isAnswer) as Answer | undefined) : undefined;
    const isInterpreted = answer !== undefined || !(isFixed || table.conventions.isLiteral);
    columns.push(new ReadColumn(table.newLiteralColumn?.(), isInterpreted, hintsOf(heading), answer));
    return columns[position]!;
  }

  settle(): void {
    const { conventions } = this.table;
    const surveys = this.columns.filter(({ hints }) => !hints.isCode).map(({ survey }) => survey);
    const evidence = {
      conventions,
      allowsStrays: !this.existing,
      provenMark: agreed(surveys.map((survey) => markProvenBy(survey, conventions.form === "commas"))),
      provenOrder: agreed(surveys.map(orderProvenBy)),
    };
    for (const column of this.columns) column.settle(evidence);
  }

  /** Reports how the columns were read, once they are written. */
  explain(written: WrittenColumn[]): Explanation {
    const { job, table } = this;
    const keys = this.keys(this.columns.length);
    const described = written.map((one) => ({ ...one, column: this.columns[one.position]! }));
    const spellings = new Map<string, Spelling>();
    for (const one of described) {
      const spelling = spellingOf(one.column, one.strays, table.conventions);
      if (spelling) spellings.set(one.name, spelling);
    }
    noteReadings(job, described, table.conventions);
    offerCentury(job, described, table.conventions);
    const readings = described
      .filter(({ position, column }) => column.type !== "BLOB" && !(position === 0 && table.firstColumnIsKey))
      .map(({ position, name, column }) => choiceFor(column, keys[position]!, name, table.conventions));
    return { readings, spellings };
  }

  private keys(count: number): string[] {
    const headings = Array.from(
      { length: Math.max(count, this.table.headings.length) },
      (_, i) => this.table.headings[i] ?? "",
    );
    return columnNames(headings).map((name) => this.keyPrefix + name);
  }
}

function agreed<Proof>(proofs: (Proof | undefined)[]): Proof | undefined {
  const [first, second] = new Set(proofs.filter((proof) => proof !== undefined));
  return second === undefined ? first : undefined;
}
