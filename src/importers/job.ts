import type { ScratchDatabase } from "../sqlite/writing/scratch-database";
import { EDITION } from "./reports";
import type { Choice, ImportInput, ImportReport, Preview } from "./types";
import { excerpt } from "./wording";

export type Importer = (job: Job) => Promise<void>;

/** The import of one input: what a format's importer reads from and reports to. */
export class Job {
  readonly report: ImportReport;
  /** The rows read so far, for progress. */
  rows = 0;
  /** Says which part of the file, such as a sheet, the next notes are about. */
  notePrefix = "";
  /** What the tables of other files prove about the columns of its own, by the table's name. */
  borrowed = new Map<string, Map<string, string>>();
  /** Set while the file's first rows are still wanted. */
  onPreview: ((preview: Preview) => void) | undefined;
  private fraction = 0;

  /** @param promisedTables The names that the inputs ask for, which a made-up name must avoid. */
  constructor(
    readonly input: ImportInput,
    readonly database: ScratchDatabase,
    readonly promisedTables: readonly string[],
    private readonly onProgress: (fraction: number, rows: number) => void,
  ) {
    const { fileName, table, choices: answers } = input;
    this.report = { fileName, table, answers, edition: EDITION, tables: [], choices: [], notes: [] };
  }

  /** Progress never runs backwards, even when a file is read twice. */
  progress = (fraction: number): void => {
    this.fraction = Math.min(1, Math.max(this.fraction, fraction));
    this.onProgress(this.fraction, this.rows);
  };

  note(sentence: string): void {
    const note = this.notePrefix + sentence;
    if (!this.report.notes.includes(note)) this.report.notes.push(note);
  }

  /** Returns a function that takes back all that was reported since, so that the file can be read another way. */
  checkpoint(): () => void {
    const { choices, notes } = this.report;
    const [choiceCount, noteCount] = [choices.length, notes.length];
    return () => {
      choices.length = choiceCount;
      notes.length = noteCount;
      this.rows = 0;
    };
  }

  /** The visitor's answer to a choice, if it is a valid one. */
  answer(key: string, isValid: (value: string) => boolean): string | undefined {
    const value = Object.hasOwn(this.input.choices, key) ? this.input.choices[key] : undefined;
    if (value === undefined || isValid(value)) return value;
    this.note(`Ignored ${excerpt(value)}, which is not a choice for ${key}.`);
    return undefined;
  }

  /** A mistyped name must not pass for a column that was read as asked. */
  noteUnusedColumnAnswers(): void {
    this.notePrefix = "";
    const offered = new Set(
      [...this.report.choices, ...this.report.tables.flatMap(({ readings = [] }) => readings)].map(
        ({ key }) => key,
      ),
    );
    for (const key of Object.keys(this.input.choices)) {
      if (/^(?:column\b|century[.-])/.test(key) && !offered.has(key))
        this.note(`Ignored ${excerpt(key)}, which names no column.`);
    }
  }

  /** Reports what was detected, and returns the choice that holds: the visitor's, if there is one. */
  choose(detected: Choice): Choice {
    const { key, label, options, doubt } = detected;
    const answer = this.answer(key, (value) => options.some((option) => option.value === value));
    const choice: Choice = { key, label, options, value: answer ?? detected.value };
    if (doubt && answer === undefined) choice.doubt = doubt;
    this.report.choices.push(choice);
    return choice;
  }
}

export function optionsOf(labels: Readonly<Record<string, string>>): Choice["options"] {
  return Object.entries(labels).map(([value, label]) => ({ value, label }));
}
