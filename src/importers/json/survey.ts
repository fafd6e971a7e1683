import { LIMITS } from "../limits";
import { JsonReader } from "./reader";

/** An outline of a value: enough to tell whether it could be the rows of a table. */
export interface Outline {
  /** The keys that lead to it, and their positions. */
  keys: string[];
  positions: number[];
  kind: "object" | "list" | "plain";
  /** Of an object, or the one object of a list that has no other item. */
  members: Outline[];
  /** How many items a list has, and how many of those are objects and lists. */
  length: number;
  objects: number;
  lists: number;
  /** The text of a list's first items. */
  head: string[];
}

/** How deep to look for the rows, and through how many members. APIs wrap them in only a few levels. */
const DEEPEST = 10;
const MOST_OPENED = 50;
/** A list under such a key may name the columns, so all of it is kept. */
export const NAMES_COLUMNS = /col(umn)?s|^column|fields|head(er|ing)s?$|^(names|keys|schema)$/i;

export async function survey(
  reader: JsonReader,
  keys: string[] = [],
  positions: number[] = [],
): Promise<Outline> {
  const outline = await start(reader, keys, positions);
  if (outline.kind === "list") await surveyList(reader, outline);
  else if (outline.kind === "plain" || keys.length > DEEPEST) await reader.take(() => undefined);
  else {
    for await (const key of reader.children()) {
      const place: [string[], number[]] = [
        [...keys, key],
        [...positions, outline.members.length],
      ];
      const isOpened = outline.members.length < MOST_OPENED || (await reader.peek()) === "[";
      outline.members.push(await (isOpened ? survey : start)(reader, ...place));
      if (!isOpened) await reader.take(() => undefined);
    }
  }
  return outline;
}

async function start(reader: JsonReader, keys: string[], positions: number[]): Promise<Outline> {
  const opener = await reader.peek();
  const kind = opener === "{" ? "object" : opener === "[" ? "list" : "plain";
  return { keys, positions, kind, members: [], length: 0, objects: 0, lists: 0, head: [] };
}

async function surveyList(reader: JsonReader, list: Outline): Promise<void> {
  const key = list.keys.at(-1) ?? "";
  const kept = NAMES_COLUMNS.test(key) ? LIMITS.columns : 2;
  for (const items = reader.children(); !(await items.next()).done; list.length++) {
    const json = await reader.take((text) => text);
    if (json.startsWith("{")) list.objects++;
    else if (json.startsWith("[")) list.lists++;
    if (list.length < kept) list.head.push(json);
  }
  // Look inside a list of one object, which may only wrap the rows. GeoJSON's one feature is a row itself.
  if (list.length === 1 && list.objects === 1 && key !== "features")
    list.members.push(await survey(readerOf(list.head[0]!), [...list.keys, "0"], [...list.positions, 0]));
}

function readerOf(json: string): JsonReader {
  const pieces = [json].values();
  return new JsonReader({ next: () => Promise.resolve(pieces.next()) });
}

/** Moves the reader to a value that was surveyed. */
export async function descend(reader: JsonReader, positions: readonly number[]): Promise<void> {
  for (const position of positions) {
    const members = reader.children();
    for (let at = 0; !(await members.next()).done && at < position; at++) await survey(reader);
  }
}
