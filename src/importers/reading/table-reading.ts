import { stackedName } from "../../common/alike-columns";
import type { Spelling } from "../../common/typed/spelling";
import type { Job } from "../job";
import { LIMITS } from "../limits";
import type { Column, Value } from "../table/column";
import { ExistingTable } from "../table/existing-table";
import { columnNames } from "../table/names";
import type { ColumnReader, Explanation, WrittenColumn } from "../table/source";
import { excerpt } from "../wording";
import { offerCenturies } from "./century-choices";
import { chosenFirstYear, forPart, type Conventions, type Part } from "./conventions";
import { choiceFor, isAnswer } from "./choices";
import { hintsOf } from "../../common/headings";
import { orderProvenBy } from "./judge-dates";
import { markProvenBy } from "./judge-numbers";
import { noteReadings } from "./notes";
import { ReadColumn, type Answer } from "./read-column";
import { spellingOf } from "./spelling-of";
import { isMark, isOrder, type Reading } from "./verdict";

export interface TableToRead<T> {
  name: string;
  part?: Part;
  conventions: Conventions;
  /** It may grow while the rows are read. */
  headings: readonly string[];
  firstColumnIsKey?: boolean;
  /** Absent where the format has nothing but text. */
  newLiteralColumn?(position: number): Column<T>;
}

/** Reads the columns of one table, each by all of its cells and by what the others prove. */
export class TableReading<T extends Value> implements ColumnReader<T> {
  readonly columns: ReadColumn<T>[] = [];
  private readonly existing: ExistingTable | undefined;
  private readonly keyPrefix: string;
  private readonly hasAnswers: boolean;

  constructor(
    private readonly job: Job,
    readonly table: TableToRead<T>,
  ) {
    this.existing = ExistingTable.find(job, table.name);
    this.keyPrefix = `${forPart("column", "", table.part).key}.`;
    this.hasAnswers = Object.keys(job.input.choices).some((key) => /^(?:column|century)\b.*\./s.test(key));
  }

  newColumn(): ReadColumn<T> {
    const { table, columns } = this;
    const position = columns.length;
    const heading = table.headings[position] ?? "";
    const isFixed = (position === 0 && table.firstColumnIsKey) || this.existing?.holdsText(heading);
    const key = this.hasAnswers && !isFixed && this.keys(position + 1)[position]!;
    const answer = key ? (this.job.answer(key, isAnswer) as Answer | undefined) : undefined;
    const isInterpreted = answer !== undefined || !(isFixed || table.conventions.isLiteral);
    const firstYear = (key && chosenFirstYear(this.job, centuryKey(key))) || table.conventions.firstYear;
    const literal = table.newLiteralColumn?.(position);
    columns.push(new ReadColumn(literal, isInterpreted, hintsOf(heading), answer, firstYear));
    return columns[position]!;
  }

  compare(rows: T[][]): void {
    this.columns.forEach(({ survey, witnesses }, position) => {
      const { dates, isPlainlyText } = survey;
      if (dates.shortYear && !isPlainlyText && dates.typed > survey.numbers.count)
        witnesses.compare(rows, position);
    });
  }

  settle(): void {
    const { conventions } = this.table;
    const surveys = this.columns.filter(({ hints }) => !hints.isCode).map(({ survey }) => survey);
    const evidence = {
      conventions,
      allowsStrays: !this.existing,
      provenMark: agreed(surveys.map((survey) => markProvenBy(survey, conventions.form === "commas"))),
      provenOrder: agreed(surveys.map(orderProvenBy)),
      groupsThousands: surveys.some(({ numbers }) => numbers.groups.areEvident),
    };
    this.columns.forEach((column, position) => {
      const borrowed = this.borrowedFor(position);
      const given = isOrder(borrowed) ? { order: borrowed } : isMark(borrowed) && { mark: borrowed };
      column.settle(given ? { ...evidence, conventions: { ...conventions, ...given } } : evidence);
    });
    // A table that has no room for more columns keeps its strays where they are.
    const withStrays = this.columns.filter(({ hasStrays }) => hasStrays);
    if (this.columns.length + withStrays.length > LIMITS.columns)
      for (const column of withStrays) column.settle({ ...evidence, allowsStrays: false });
  }

  /** Reports how the columns were read, once they are written. */
  explain(written: WrittenColumn[]): Explanation {
    const { job, table } = this;
    const keys = this.keys(this.columns.length);
    const described = written.map((one) => ({ ...one, column: this.columns[one.position]! }));
    const spellings = new Map<string, Spelling>();
    for (const one of described) {
      const spelling = spellingOf(one.column, one.strays);
      if (spelling) spellings.set(one.name, spelling);
    }
    noteReadings(job, described);
    offerCenturies(job, described, (position) => centuryKey(keys[position]!), !table.part);
    const readings = described
      .filter(({ position, column }) => column.type !== "BLOB" && !(position === 0 && table.firstColumnIsKey))
      .map((one) => choiceFor(one, keys[one.position]!));
    const proofs = described.flatMap(
      ({ name, position, column: { survey, verdict } }): [string, string][] => {
        if (this.borrowedFor(position))
          job.note(
            `${excerpt(name)} could be read either way, so it is read as in the files with the same columns.`,
          );
        const proven = isOrder(verdict.reading)
          ? orderProvenBy(survey)
          : markProvenBy(survey, table.conventions.form === "commas");
        return proven && proven === verdict.reading ? [[stackedName(name), proven]] : [];
      },
    );
    return { readings, spellings, proofs };
  }

  private borrowedFor(position: number): Reading | undefined {
    const { name, headings } = this.table;
    return this.job.borrowed.get(name)?.get(stackedName(headings[position] ?? "")) as Reading | undefined;
  }

  private keys(count: number): string[] {
    const headings = Array.from(
      { length: Math.max(count, this.table.headings.length) },
      (_, i) => this.table.headings[i] ?? "",
    );
    return columnNames(headings).map((name) => this.keyPrefix + name);
  }
}

function centuryKey(columnKey: string): string {
  return columnKey.replace("column", "century");
}

function agreed<Proof>(proofs: (Proof | undefined)[]): Proof | undefined {
  const [first, second] = new Set(proofs.filter((proof) => proof !== undefined));
  return second === undefined ? first : undefined;
}
