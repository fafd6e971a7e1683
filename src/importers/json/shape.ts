import { plural } from "../../common/counts";
import type { Job } from "../job";
import { Refusal } from "../refusal";
import { excerpt, excerpts } from "../wording";
import type { JsonReader } from "./reader";

/** Where a file keeps its rows. */
export type Shape =
  | { kind: "list" | "lines" }
  | { kind: "keyed"; hasUniqueKeys: boolean }
  | { kind: "member"; position: number };

interface Member {
  key: string;
  position: number;
  opener: string;
  /** How many objects it holds, if it is a list. */
  objects: number;
}

const LINES_EXTENSION = /\.(jsonl|ndjson)(\.gz)?$/i;
const WANTED = "Loupe reads a list of objects, an object a line, or an object of objects.";
const ignore = (): void => undefined;

export async function findShape(job: Job, reader: JsonReader): Promise<Shape> {
  const opener = await reader.peek();
  if (opener === "[") return { kind: (await isListALine(reader)) ? "lines" : "list" };
  if (opener !== "{") {
    const text = await reader.take((json) => (JSON.parse(json), json));
    throw new Refusal(`The JSON is a single value, ${excerpt(text)}, and not a table. ${WANTED}`);
  }
  const members = await survey(reader);
  const isOneLine = LINES_EXTENSION.test(job.input.fileName);
  if ((await reader.peek()) || isOneLine) return { kind: "lines" };
  if (members.length > 0 && members.every((member) => member.opener === "{")) {
    return { kind: "keyed", hasUniqueKeys: new Set(members.map(({ key }) => key)).size === members.length };
  }
  const lists = members.filter((member) => member.objects > 0).sort((a, b) => b.objects - a.objects);
  if (lists.length > 0) return { kind: "member", position: chooseList(job, lists, members).position };
  if (members.every((member) => !"[{".includes(member.opener))) return { kind: "lines" };
  const keys = excerpts(members.map(({ key }) => key));
  throw new Refusal(`The JSON is not a table: none of its keys (${keys}) holds a list of objects. ${WANTED}`);
}

/** Whether the first list is a row: it holds plain values, and more follows it. */
async function isListALine(reader: JsonReader): Promise<boolean> {
  const items = reader.children();
  for (let isFirst = true; !(await items.next()).done; isFirst = false) {
    if (isFirst && "[{".includes(await reader.peek())) return false;
    await reader.take(ignore);
  }
  return (await reader.peek()) !== "";
}

async function survey(reader: JsonReader): Promise<Member[]> {
  const members: Member[] = [];
  for await (const key of reader.children()) {
    const opener = await reader.peek();
    members.push({ key, position: members.length, opener, objects: await skipValue(reader) });
  }
  return members;
}

/** Moves past a value, item by item if it is a list. Returns how many of the items are objects. */
export async function skipValue(reader: JsonReader): Promise<number> {
  if ((await reader.peek()) !== "[") return reader.take(() => 0);
  let objects = 0;
  for (const items = reader.children(); !(await items.next()).done;) {
    if (await reader.take((json) => json.startsWith("{"))) objects++;
  }
  return objects;
}

function chooseList(job: Job, longestFirst: Member[], members: Member[]): Member {
  let list = longestFirst[0]!;
  if (longestFirst.length > 1) {
    const options = longestFirst.map(({ key, objects }) => ({
      value: key,
      label: `${key} (${plural(objects, "row")})`,
    }));
    const { value } = job.choose({ key: "list", label: "List", value: list.key, options });
    list = longestFirst.find(({ key }) => key === value)!;
  }
  const others = members.filter((member) => member !== list).map(({ key }) => key);
  if (others.length > 0)
    job.note(`Took the rows from ${excerpt(list.key)}, and left out ${excerpts(others)}.`);
  return list;
}
