import { optionsOf, type Job } from "../job";
import { Refusal } from "../refusal";
import { excerpt, excerpts } from "../wording";
import { columnsOf, keyOf, parsed } from "./candidates";
import { chooseRows } from "./choose-rows";
import type { JsonReader } from "./reader";
import { survey, type Outline } from "./survey";

/** Where a file keeps its rows. */
export interface Shape {
  kind: "list" | "lines" | "keyed" | "columns";
  /** The way down to them. */
  positions: number[];
  hasUniqueKeys?: boolean;
  /** The lists that are the columns, or the one that labels the rows. */
  columns?: Outline[];
  /** Of the cells of rows that are lists. */
  names?: string[];
  startsWithNames?: boolean;
}

const LINES_EXTENSION = /\.(jsonl|ndjson)(\.gz)?$/i;
const WANTED =
  "Loupe reads a list of objects or of lists, an object a line, an object of objects, or lists of one length.";

export async function findShape(job: Job, reader: JsonReader): Promise<Shape> {
  const opener = await reader.peek();
  if (opener === "[") return shapeOfList(job, reader);
  if (opener !== "{") {
    const text = await reader.take((json) => (JSON.parse(json), json));
    throw new Refusal(`The JSON is a single value, ${excerpt(text)}, and not a table. ${WANTED}`);
  }
  const root = await survey(reader);
  const isOneRow =
    LINES_EXTENSION.test(job.input.fileName) || root.members.every(({ kind }) => kind === "plain");
  if ((await reader.peek()) || isOneRow) return { kind: "lines", positions: [] };
  const chosen = chooseRows(job, root);
  if (!chosen) throw refusal(root);
  const { kind, outline, names, index } = chosen;
  const { positions, members } = outline;
  if (kind === "keyed")
    return { kind, positions, hasUniqueKeys: new Set(members.map(keyOf)).size === members.length };
  if (kind === "columns") return { kind, positions, columns: columnsOf(outline) };
  if (names) return { kind: "list", positions, names: names.texts, columns: index && [index] };
  return { kind: "list", positions, ...chooseHeader(job, outline.head) };
}

function refusal({ members }: Outline): Refusal {
  const lists = members.filter(({ kind }) => kind === "list");
  const lengths = lists.slice(0, 5).map((list) => `${excerpt(keyOf(list))} has ${list.length}`);
  const cause =
    new Set(lists.map(({ length }) => length)).size > 1
      ? `its lists differ in length (${lengths.join(", ")})`
      : `none of its keys (${excerpts(members.map(keyOf))}) holds a list of rows`;
  return new Refusal(`The JSON is not a table: ${cause}. ${WANTED}`);
}

async function shapeOfList(job: Job, reader: JsonReader): Promise<Shape> {
  const whole: Shape = { kind: "list", positions: [] };
  const items = reader.children();
  if ((await items.next()).done) return (await reader.peek()) ? { ...whole, kind: "lines" } : whole;
  const first = await reader.take((json) => json);
  if (!"[{".includes(first[0]!)) {
    // A list of plain values is a row, if more follows it.
    while (!(await items.next()).done) await reader.take(() => undefined);
    return (await reader.peek()) ? { ...whole, kind: "lines" } : whole;
  }
  if ((await items.next()).done) return whole;
  if (first.startsWith("["))
    return { ...whole, ...chooseHeader(job, [first, await reader.take((json) => json)]) };
  // Some APIs send a pair: what there is to say about the page, and then its rows.
  if ((await reader.peek()) !== "[" || (await survey(reader)).objects === 0) return whole;
  if (!(await items.next()).done || (await reader.peek())) return whole;
  job.note(`Took the rows from the inner list, and left out ${excerpt(first)}.`);
  return { kind: "list", positions: [1] };
}

/** Rows that are lists may have their names in the first. */
function chooseHeader(job: Job, head: string[]): Pick<Shape, "names" | "startsWithNames"> {
  const [first, second] = head.map((json) => parsed<unknown>(json));
  const isName = (cell: unknown): cell is string => typeof cell === "string" && /\p{L}/u.test(cell);
  if (!Array.isArray(first) || !Array.isArray(second) || first.length === 0) return {};
  if (!first.every(isName) || new Set(first).size < first.length) return {};
  const isEvident = second.some((cell) => typeof cell === "number" || /^-?[\d.]+$/.test(String(cell)));
  const outcomes = { 1: "Use it as the header", none: "Keep it as a row" };
  const { value } = job.choose({
    key: "header",
    label: "Header row",
    value: isEvident ? "1" : "none",
    options: optionsOf(outcomes).map((option) => ({ ...option, outcome: option.label })),
    doubt: isEvident
      ? undefined
      : `The first row, ${excerpt(first.join(", "))}, could name the columns. It was kept as a row.`,
  });
  return value === "1" ? { names: first, startsWithNames: true } : {};
}
