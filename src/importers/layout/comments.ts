import { plural } from "../../common/counts";
import { optionsOf, type Job } from "../job";
import { forPart, type Part } from "../reading/conventions";
import { textOf, type Value } from "../table/column";
import { excerpts } from "../wording";

/** The start of a comment. It does not match values such as #1, #N/A, #ff0000 or a hashtag. */
const COMMENT = /^\s*(?:(?:#+|\/\/)(?:\s|$)|#\p{L}+[:,]? +\S)/u;
/** Qualtrics writes a row of these below its two rows of names. */
const IMPORT_ID = '{"ImportId":';
const MOST_QUOTED = 5;

/** Whether a row is a remark and no record: it starts as a comment does, and has not the table's shape. */
export function isComment(cells: readonly Value[], width: number, expectsFullRows: boolean): boolean {
  const [first] = cells;
  if (typeof first !== "string" || width < 2) return false;
  if (!COMMENT.test(first)) return first.startsWith(IMPORT_ID);
  const isAlone = cells.every((cell, i) => i === 0 || textOf(cell).trim() === "");
  // A sign with cells after it is a heading such as "#, name", or a value.
  return isAlone || (expectsFullRows && cells.length !== width && /\p{L}/u.test(first));
}

/** Sets aside the comments below the header. */
export class Comments {
  private keeps: boolean | undefined;
  private count = 0;
  private readonly quoted: string[] = [];

  constructor(
    private readonly job: Job,
    private readonly part?: Part,
  ) {}

  /** Before each reading of the rows. */
  restart(): void {
    this.count = this.quoted.length = 0;
  }

  /** Returns false if the visitor wants comments kept as rows. */
  setAside(cells: readonly Value[]): boolean {
    this.keeps ??=
      this.job.choose({
        ...forPart("comments", "Comments", this.part),
        value: "aside",
        options: optionsOf({ aside: "Set them aside", keep: "Keep them as rows" }),
      }).value === "keep";
    if (this.keeps) return false;
    if (this.count++ < MOST_QUOTED) this.quoted.push(cells.map(textOf).filter(Boolean).join(","));
    return true;
  }

  notes(): string[] {
    const { count, quoted } = this;
    if (count === 0) return [];
    const lead = count > quoted.length ? ", such as" : ":";
    return [`Set aside ${plural(count, "comment")} below the header${lead} ${excerpts(quoted)}.`];
  }
}
