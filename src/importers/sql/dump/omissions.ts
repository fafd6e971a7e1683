import { plural } from "../../../common/counts";
import { foldName } from "../../../common/fold-name";
import type { Job } from "../../job";
import { Refusal } from "../../refusal";
import { excerpt, excerpts } from "../../wording";
import type { DumpedTable } from "./catalog";

const PLURALS: Record<string, string> = { index: "indexes", policy: "policies" };

/** What a script has that cannot be taken from it. */
export class Omissions {
  /** What only a server can work out, and would have changed the rows. */
  readonly notRun = new Set<string>();
  /** The files that it reads: of rows for a table, or else of statements. */
  readonly files: { path: string; table?: DumpedTable }[] = [];
  private readonly skipped = new Map<string, Set<string>>();

  skip(kind: string, name?: string): void {
    const names = this.skipped.get(kind) ?? new Set();
    // One with no name is told from the others by a number, which is never shown.
    this.skipped.set(kind, names.add(name ?? `\0${names.size}`));
  }

  describeSkipped(): string[] {
    return [...this.skipped].map(([kind, all]) => {
      const names = [...all].filter((name) => !name.startsWith("\0"));
      const count = plural(all.size, kind, PLURALS[kind]);
      return names.length > 0 ? `${count} (${excerpts(names)})` : count;
    });
  }

  /** Refuses a script that leaves tables empty because their rows are in files that it was not given. */
  checkFiles(job: Job, tables: DumpedTable[]): void {
    const given = new Set(job.promisedTables.map((name) => foldName(name.replace(/\.sql$/, ""))));
    const stem = (path: string): string => path.split(/[\\/]/).at(-1)!.split(".")[0]!;
    const missing = this.files.filter(({ path, table }) => !given.has(foldName(table?.name ?? stem(path))));
    const isLeftEmpty = ({ table }: (typeof missing)[number]): boolean =>
      table ? table.written?.rows === 0 : tables.every(({ written }) => !written?.rows);
    const cause = missing.find(isLeftEmpty);
    if (cause && chooseToKeep(job)) return;
    if (cause) {
      const paths = excerpts(missing.filter(isLeftEmpty).map(({ path }) => path));
      const way = cause.table
        ? `Open it together with a CSV file for each table, named as ${excerpt(`${cause.table.label}.csv`)} is`
        : "Open it together with those files";
      throw new Refusal(
        `The script's tables would be empty, because their rows are in other files: ${paths}. ` +
          `${way}, or choose to keep the empty tables (empty=keep).`,
      );
    }
    for (const { path } of missing) this.notRun.add(`the file ${path}`);
  }

  raiseDoubt(job: Job): void {
    if (this.notRun.size === 0) return;
    const what = `Only a server can work out ${excerpts([...this.notRun], 3)}`;
    job.note(`${what}, so the rows are as they were written.`);
    job.choose({
      key: "changes",
      label: "What only a server can work out",
      value: "skip",
      options: [{ value: "skip", label: "Leave it out", outcome: "Keep the rows as written" }],
      doubt: `${what}, so some rows may differ from the server's. For those, run the script there and dump the result.`,
    });
  }
}

function chooseToKeep(job: Job): boolean {
  const options = [
    { value: "refuse", label: "Refuse the script" },
    { value: "keep", label: "Keep them, empty" },
  ];
  const label = "Tables whose rows are in other files";
  return job.choose({ key: "empty", label, value: "refuse", options }).value === "keep";
}
