import type { Job } from "../../job";
import type { Value } from "../../table/column";
import { excerpt } from "../../wording";
import type { DumpedTable, Run } from "./catalog";
import { plainColumn, type DumpedColumn } from "./definitions";
import type { Literal } from "./literals";
import type { Omissions } from "./omissions";
import { insertedRows } from "./rows";
import { valueReader } from "./values";

type ReadRow = (literals: Literal[]) => Value[];

/** The rows of a table as the server would have them: with its defaults, and its own numbering. */
export class TableRows {
  /** It grows where rows come with no definition. */
  readonly columns: DumpedColumn[];
  private next: (bigint | undefined)[] = [];
  private readonly reported = new Set<string>();

  constructor(
    private readonly job: Job,
    private readonly table: DumpedTable,
    private readonly runs: Run[],
    private readonly omissions: Omissions,
  ) {
    this.columns = [...table.columns];
  }

  *read(): Generator<Value[], void> {
    this.next = this.columns.map(({ countsFrom }) => countsFrom);
    let previous: Run | undefined;
    let readRow: ReadRow | undefined;
    for (const run of this.runs) {
      const { scanner, keys, columns, settings } = run;
      if (keys !== previous?.keys || columns !== previous.columns || settings !== previous.settings)
        readRow = undefined;
      previous = run;
      [scanner.at, scanner.settings] = [run.at, settings];
      for (const literals of run.read(scanner))
        yield (readRow ??= this.rowReader(run, literals.length))(literals);
    }
  }

  private rowReader(run: Run, width: number): ReadRow {
    const { columns, table } = this;
    const { scanner, settings } = run;
    const { dialect } = scanner;
    if (columns.length === 0)
      columns.push(...Array.from({ length: width }, (_, i) => plainColumn(`column_${i + 1}`)));
    const keys = run.keys.length > 0 ? run.keys : columns.map(({ key }) => key);
    const storedKeys = keys.filter((key) => !columns.find((column) => column.key === key)?.isGenerated);
    // pg_dump writes no value for a generated column, even in an INSERT that lists no columns.
    const given = width === storedKeys.length ? storedKeys : keys;
    const cells = columns.map((column, position) => {
      const at = given.indexOf(column.key);
      const read = valueReader(column.type, { dialect, isDayFirst: settings.isDayFirst });
      const fallback = (run.columns.find(({ key }) => key === column.key) ?? column).default;
      const name = `${table.label}.${column.label}`;
      return (literals: Literal[]): Value => {
        let literal = literals[at];
        if (this.next[position] !== undefined) {
          const asksForNumber = literal === undefined || (literal === null && dialect === "mysql");
          if (asksForNumber || /^nextval\(/i.test(literal?.text ?? "")) return this.next[position]++;
          if (literal && /^\d+$/.test(literal.text) && BigInt(literal.text) >= this.next[position])
            this.next[position] = BigInt(literal.text) + 1n;
        }
        if (literal === undefined && fallback?.isExpression) {
          this.job.note(`${excerpt(name)} is NULL where a server would have put ${excerpt(fallback.text)}.`);
          return null;
        }
        if (literal === undefined) literal = fallback;
        if (!literal?.isExpression) return literal ? read(literal) : null;
        if (!this.reported.has(name)) this.omissions.notRun.add(`${literal.text} in ${name}`);
        this.reported.add(name);
        return literal.text;
      };
    });
    return (literals) => {
      if (literals.length !== given.length && !this.mayBeShort(run, literals.length, given.length))
        throw scanner.fault(
          `has ${literals.length} values for the ${given.length} columns of ${excerpt(table.label)}`,
        );
      return cells.map((cell) => cell(literals));
    };
  }

  /** PostgreSQL gives the last columns their defaults, in an INSERT that lists none. */
  private mayBeShort({ scanner, read, keys, columns }: Run, count: number, width: number): boolean {
    return (
      scanner.dialect === "postgres" &&
      read === insertedRows &&
      count < width &&
      keys.length === columns.length
    );
  }
}
