import { NAMES_COLUMNS, type Outline } from "./survey";

/** A part of a file that could be its rows. */
export interface Candidate {
  /** Objects in a list; lists in a list; objects under their keys; or an object with a list for each column. */
  kind: "objects" | "lists" | "keyed" | "columns";
  outline: Outline;
  rows: number;
  /** For lists, the names of their columns, and the list in which they were found. */
  names?: { list: Outline; texts: string[] };
  /** For lists, the labels of their rows, which pandas writes beside them. */
  index?: Outline;
}

const GEOMETRY = /^(coordinates|arcs|bbox|transform)$/;
const HOLDS_ROWS = /^(data|rows|values|records)$/i;
const NAME_KEYS = ["name", "title", "label", "text", "id", "field", "key"];

export const keyOf = ({ keys }: Outline): string => keys.at(-1) ?? "";

export function findCandidates(root: Outline): Candidate[] {
  const all = flatten(root);
  const nameLists = all.flatMap((list) => namesIn(list) ?? []);
  const found = all.flatMap((parent) => {
    const lists = parent.members.flatMap((member) => listCandidate(member, parent, nameLists) ?? []);
    return lists.some(({ names }) => names) ? lists : [...lists, ...objectCandidates(parent)];
  });
  const namers = new Set(found.map(({ names }) => names?.list));
  return found.filter(({ outline }) => !namers.has(outline));
}

/** The records of a keyed table are not searched, since what they hold is their cells. */
function flatten(outline: Outline): Outline[] {
  if (GEOMETRY.test(keyOf(outline))) return [];
  const isTable = outline.keys.length > 0 && outline.members.length > 2 && holdsRecords(outline);
  return [outline, ...(isTable ? [] : outline.members.flatMap(flatten))];
}

export function holdsOnlyObjects({ kind, members }: Outline): boolean {
  return kind === "object" && members.length > 0 && members.every((member) => member.kind === "object");
}

/** Whether its values are objects of one kind: the next has most of the keys of each. */
export function holdsRecords(outline: Outline): boolean {
  if (!holdsOnlyObjects(outline) || outline.members.length < 2) return false;
  const sample = outline.members.slice(0, 20).map(({ members }) => new Set(members.map(keyOf)));
  const alike = sample.slice(1).filter((keys, i) => {
    const shared = [...keys].filter((key) => sample[i]!.has(key)).length;
    return shared > 0 && shared * 2 >= Math.min(keys.size, sample[i]!.size);
  });
  return alike.length * 2 > sample.length - 1;
}

function listCandidate(
  outline: Outline,
  parent: Outline,
  nameLists: NonNullable<Candidate["names"]>[],
): Candidate | undefined {
  const { kind, objects, lists, length, head } = outline;
  if (kind !== "list" || GEOMETRY.test(keyOf(outline))) return undefined;
  if (objects > 0) return { kind: "objects", outline, rows: objects };
  if (lists < length || (length === 0 && !HOLDS_ROWS.test(keyOf(outline)))) return undefined;
  const width = parsed<unknown[]>(head[0])?.length;
  const beside = nameLists.filter(({ list }) => parent.members.includes(list));
  // Prefer names that match the first row's width. Rows may be short, so other names will do, unless there is
  // one for each list, which suggests that the lists are columns.
  const names =
    [...beside, ...(length > 0 ? nameLists : [])].find(({ texts }) => texts.length === width) ??
    beside.find(({ texts }) => texts.length !== length);
  const index = parent.members.find((member) => keyOf(member) === "index" && member.length === length);
  return names || length > 0 ? { kind: "lists", outline, rows: length, names, index } : undefined;
}

function objectCandidates(outline: Outline): Candidate[] {
  if (outline.keys.length > 0 && holdsRecords(outline)) {
    const holdsCells = outline.members[0]!.members.some(({ kind }) => kind === "plain");
    return holdsCells ? [{ kind: "keyed", outline, rows: outline.members.length }] : [];
  }
  const columns = columnsOf(outline);
  return columns.length > 1 ? [{ kind: "columns", outline, rows: columns[0]!.length }] : [];
}

/** An object's lists, where they are all of one length and most hold plain values. */
export function columnsOf({ kind, members }: Outline): Outline[] {
  const lists = members.filter((member) => member.length > 0 && !GEOMETRY.test(keyOf(member)));
  const plain = lists.filter((list) => list.objects + list.lists === 0);
  const length = plain[0]?.length;
  if (kind !== "object" || plain.some((list) => list.length !== length)) return [];
  const columns = lists.filter((list) => list.length === length);
  return plain.length > 1 || columns.every(({ objects }) => objects === 0) ? columns : [];
}

function namesIn(list: Outline): Candidate["names"] {
  if (list.length === 0 || !NAMES_COLUMNS.test(keyOf(list))) return undefined;
  const texts = list.head.map((json) => {
    const item = parsed<Record<string, unknown> | string | number | null>(json);
    if (typeof item !== "object") return item?.toString();
    // pandas writes a name of several levels as a list.
    if (Array.isArray(item)) return keyOf(list) === "columns" ? item.join(" ").trim() : undefined;
    return NAME_KEYS.map((key) => item?.[key]).find((name) => typeof name === "string");
  });
  return texts.every((text) => typeof text === "string") ? { list, texts } : undefined;
}

/** Undefined for what is not valid, which is reported with its line if it is ever read. */
export function parsed<T>(json: string | undefined): T | undefined {
  try {
    return JSON.parse(json?.replace(/([[,]\s*)-?(?:NaN|Infinity)\b/g, "$1null") ?? "") as T;
  } catch {
    return undefined;
  }
}
